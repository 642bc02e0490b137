"""Rosters, timetables, shops and projects: public instances, beside CP-SAT.

A family is a module with `read(path)`, `decorum_model(data)`, `cp_sat_model(data)` and
`cost(data, plan)`, which checks a plan with no solver's help. A model comes with its variables, its
`objective`, and `solution(result)`, which reads the plan off a result or a CP-SAT solver.
"""
