"""First stage: what users type becomes exact, validated parameters."""
