"""Limits on time and memory, enforced from outside.

One operation on a large integer can outlast any limit, so looking at the clock inside loops is not enough. A command
therefore does its work in a process of its own, the worker. The first process watches it, and kills it at a limit or
on a signal. The worker writes no output: it hands its result over, so killing it loses nothing and leaves nothing
half-written. Nothing here can produce a verdict; it passes one on, or ends without one.
"""
