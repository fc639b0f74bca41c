"""The nested swarm of Zheng and Yu, and its two baselines. docs/paper.md describes them."""
