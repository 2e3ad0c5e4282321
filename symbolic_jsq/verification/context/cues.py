"""The English words that say how a formula is meant. A bullet stands for a formula."""

import re


def _cue(pattern: str) -> re.Pattern[str]:
    """Line breaks in the pattern are left out."""
    return re.compile(re.sub(r"\n *", "", pattern), re.IGNORECASE)


def _any_of(phrases: str) -> re.Pattern[str]:
    return _cue(rf"(?<!\w)(?:{phrases})(?!\w)")


def _just_before(phrases: str) -> re.Pattern[str]:
    fillers = """now|first|then|instead|further|also|that|we ha(?:ve|d)|the equation|for (?:a )?contradiction
    |(?:to|on) the contrary|for (?:a|the) moment"""
    return _cue(rf"\b(?:{phrases})(?:,? (?:{fillers}))*[\s,:]*$")


# Definitions
WHERE = _any_of("where|with|here|in which|wherein")
DEFINING = _any_of(r"let|letting|defin\w+|denot\w+|set|setting|put|putting|writ(?:e|ing)|where|with|here|introduc\w+")
ROOT = _cue(r"\s*(?:be|is|are|denotes?|being)?,? (?:the|a) (?:\w+ ){0,3}(?:root|zero|solution)s?\b")
OUTSIDE = _any_of("outside|greater than|larger than|exceeding")

# What is not claimed, or may not be
SUPPOSING = _just_before("(?<!only )if|suppos(?:e|ing)|assum(?:e|ing)|were|whenever|when|unless|provided|whether")
POSING = _just_before(
    """given|solv(?:e|ing)|set|setting|(?:roots?|zeros?|solutions?) (?:of|to)|such|satisfying|at|for|requir(?:e|ing)
    |impos(?:e|ing)|the event|the case|so as|in order|consider the equation|convention"""
)
CONDITIONAL = _cue(r"[\s,]*(?:if|whenever|when|unless|provided|as long as|as soon as)\b")
CONVENTION = _any_of("convention|understood|understanding|interpreted")
GOING_ON = _cue(r"[\s,]*(?:and|or|,)[\s,]*")
CONCLUDING = _cue(
    r"""\W*(?:then|hence|thus|so|therefore|consequently|it follows|this|that|these|in (?:this|that) case|but
    |we (?:then|now|get|obtain|find)|proof)\b"""
)
HEDGING = _any_of(
    r"""not (?:true|hold|valid|correct|the case|follow|satisf\w+)|wrong|incorrect\w*|false|erroneous\w*|mistaken\w*
    |(?:can|do|does|need)(?: ?not|n't) (?:have|write|conclude|claim|expect|imply)|misprint\w*|typo\w*|instead of
    |rather than|would(?=.*•)|• would
    |conjectur\w+|naive\w*|tempting|asymptotic\w*|(?:heavy|light)[ -]traffic|up to a|proportional
    |to (?:first|leading) order|simulat\w+|estimated?|truncat\w+|(?:large|small|even|odd|some) •
    |• (?:is )?(?:large|small|even|odd)"""
)

# Special cases
SPECIAL = _any_of("special case|identical|equal (?:service )?rates|homogeneous")
SYMMETRIC = _any_of(
    "(?<!non[- ])(?<!not )symmetric(?:al)? (?:case|model|system|setting|situation|queues)|(?:system|model) is symmetric"
)
GENERAL = _any_of(
    """in general|general (?:case|model|setting)|(?:general|arbitrary|any|all) (?:rates|parameters|weights)
    |(?:non-?|a)symmetric"""
)
LASTING = _any_of(
    """throughout|henceforth|hereafter|from (?:now|here) on|in (?:what follows|the sequel|the rest|all)
    |unless (?:stated |noted )?otherwise"""
)
IN_SECTION = _any_of("this (?:sub)?section")

# Ranges
BACKWARD = _cue(
    r"""[\s,;:(]*(?:(?:and )?(?:this|which|that|it) )?(?:is |are )?(?:holds?|valid|true)?\s*(?:only )?
    (?:for(?: all| every| each| any)?(?: integers?| levels?)?|where|when|whenever|if|with|provided(?: that)?|)[\s,(]*"""
)
EXCEPTING = _cue(r"\b(?:except|unless|not|but|fails?)\b(?: (?:for|when|if|at|hold|possibly|perhaps))*\s*$")
FOR_ALL = _cue(r"\bfor (?:all|every|each|any)(?P<which> positive| non-?negative)?(?: integers?| levels?)?\s*$")
OPENING = _cue(
    r"""\W*(?:\w+\W+)?(?:for|let|if|when|case|fix|assume|suppose|consider|take|throughout|now|next|finally|level)\b
    |\W*•"""
)
EXAMPLE = _any_of(r"for (?:instance|example)|e\.g\.|away from|interior|typical|in particular")
VALID = _any_of("holds?|valid|appl(?:y|ies)|is true|are true")
REFERRING = _cue(r"[⟧)]\s*(?:holds?|applies|is(?: valid| true)?)?\s*(?:only )?for(?: all| every)?\s*$")
POINTING_BACK = _cue(
    r"\W*(?:this|these|it|they|both|here|all|the (?:above|last|latter|preceding|previous|equations?))\b"
)

# Stability
STABILITY = _any_of(
    r"""(?:un|in)?stab(?:le|ility)|ergodic\w*|positive[ -]recurren\w+|drift condition
    |(?:steady|stationary)[ -](?:state|distribution) exists"""
)
UNSTABLE = _any_of("unstable|not stable|instability|not ergodic")
BOTH_WAYS = _any_of("if,? and only if|iff|necessary and sufficient|(?:exactly|precisely) (?:when|if)")
THE_CONDITION = _any_of("(?:stability|drift|ergodicity) (?:condition|criterion|region)s?|condition for")
SUFFICIENT = _any_of("sufficient|suffices|whenever|certainly|in particular")
NECESSARY = _any_of("necessary|only if|only when|requires?")
ASSUMING = _any_of(r"assum\w+|suppos\w+|throughout|let")

# Words that say something about the quantity before them
COMPARING = _cue(
    r"""\s*(?:(?:is|are)(?! (?:the|a|an|its|their|given (?:in|below)|shown|\w+ed|\w+ing|\w+ble|all|linear|finite
    |analytic|unknown|known)\b)|equals?|exceeds?|vanish(?:es)?|doubles|tends to)\b"""
)
FIGURE = re.compile(r"(?<![\w⟦.:-])[0-9]+[.,][0-9]+(?![\w.]*⟧)")
NUMBERED = _cue(r"\b(?:table|figure|fig\.|section|equation|eq\.|theorem|lemma|chapter)s?\s*\(?[0-9.]+")
HARMLESS_HEADER = _cue(
    r"""\W*(?:(?:exact|analytic\w*|theor\w+|values?|formula|model|ours?|results?|performance|measures?|quantit\w+|mean
    |server|share|service|arrival|rates?|probability|average|expected|number|waiting|effective|utili\w+|variance
    |covariance|correlation|gini|index|idle|fraction|of|the|at|in|queue|lengths?
    |sojourn|times?|parameters?|case|no|scenario|example|set|row|[ivx]+|[a-h]|[0-9]+)\b\W*)*"""
)
