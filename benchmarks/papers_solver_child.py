"""Solves the model on standard input as the paper's code does. It runs without modeplan."""

import json
import sys
import time

from ortools.linear_solver.linear_solver_pb2 import MPModelProto
from ortools.linear_solver.pywraplp import Solver

solver = Solver.CreateSolver("SCIP")
if error := solver.LoadModelFromProto(MPModelProto.FromString(sys.stdin.buffer.read())):
    sys.exit(error)
solver.SetTimeLimit(round(1000 * float(sys.argv[1])))
began = time.perf_counter()
status = solver.Solve()
seconds = time.perf_counter() - began
if status in (Solver.OPTIMAL, Solver.FEASIBLE):
    print(json.dumps([solver.Objective().Value(), solver.Objective().BestBound(), seconds]))
elif status == Solver.NOT_SOLVED:  # This interface gives no bound without a solution.
    print(json.dumps([None, 0, seconds]))
else:
    sys.exit(f"SCIP ended with status {status}")
