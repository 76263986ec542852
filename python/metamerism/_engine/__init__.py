"""Calls to the core, to HiGHS and OSQP, and to executors. There are only matrices here."""
