"""A clause together with the role that it has been given."""

from dataclasses import dataclass, field

from symbolic_jsq.manuscripts.sentences import Clause
from symbolic_jsq.manuscripts.syntax import Relation
from symbolic_jsq.verification.judging.claims import Claim, Condition
from symbolic_jsq.verification.meaning.definitions import Definition, Position
from symbolic_jsq.verification.subject import Given

NOTHING = Relation((), ())


@dataclass
class Item:
    """The roles are claim, supposition, definition, setting, condition and other. An equation in the parameters that
    sets none of them is a constraint, and an inequality a bound."""

    clause: Clause
    position: Position
    role: str = "other"
    relation: Relation = NOTHING
    claim: Claim | None = None
    condition: Condition | None = None
    definition: Definition | None = None
    conditions: list[Condition] = field(default_factory=list)
    values: dict[str, Given | None] = field(default_factory=dict)

    def claims(self, relation: Relation) -> Claim:
        self.role, self.relation = "claim", relation
        self.claim = Claim(relation, self.clause.place, self.position, self.conditions, self.clause.doubt)
        return self.claim
