"""The Python interface: thin facades that check arguments and call the stages."""
