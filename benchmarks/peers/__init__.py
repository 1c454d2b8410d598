"""riskroute against PyVRP and OR-Tools. The set-up is described in docs/peers.md."""
