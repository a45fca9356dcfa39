"""The tools in order on one machine: junctura call, the demo, and a look into any of their files.

call.py runs the `Plan` of plan.py. Before the first step, spooling.py copies any pipes, narrowing.py cuts the inputs
down to the regions, and room.py checks disk and memory. resuming.py skips the steps that an earlier run finished.
demo.py and warm_up.py make plans for simulated samples, and compiling.py runs the warm-up in several processes.
inspection.py is junctura inspect.
"""
