"""The continuous-time MIP formulations of Sayah (2023), one file a family."""
