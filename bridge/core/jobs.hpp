#pragma once

#include "bridge/core/job_context.hpp"

namespace d2m {

// power_jobs.cpp
/// Asks for the power state until there is a verdict: an answer, or silence that is certain.
Step check_power(JobContext& display);
/// Reads power, so that no older answer can pass for the acknowledgement of the next write.
Step flush_late_answers(JobContext& display);
/// Carries out the power command that Power holds.
Step write_power(JobContext& display);
/// Likewise, after it has gone out to the whole chain.
Step confirm_broadcast_power(JobContext& display);
/// Looks how far a warm-up or cool-down has come.
Step probe_transition(JobContext& display);

// poll_jobs.cpp
Step poll(JobContext& display, const Property& property);
Step prepare(JobContext& display);

// command_jobs.cpp
/// Deals with the next command in the queue, or first finds out whether it can run.
Step run_next_command(JobContext& display);
/// Reads whether the next command, which has gone out to the whole chain, has worked. If not, it is sent as usual.
Step confirm_broadcast(JobContext& display);
/// The error for an operation that did not end with `ok`.
Failure failure_of(const JobContext& display, const Outcome& outcome);

}  // namespace d2m
