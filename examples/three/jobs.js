// Runs the page's slow work, and shows that it is busy and what fails.

import { showError } from "./panel.js";

let running = 0;

/** Runs a job to its end. A failure is shown after `failure`, unless the job was cancelled.
 * @param {string} failure @param {() => Promise<void>} job */
export async function attempt(failure, job) {
  document.body.ariaBusy = String(++running > 0);
  try {
    await job();
  } catch (error) {
    const { name, message } = error instanceof Error ? error : new Error(String(error));
    if (name !== "AbortError") showError(`${failure}: ${message}`);
  } finally {
    document.body.ariaBusy = String(--running > 0);
  }
}

/** A function that attempts a job, which reads the latest input. Calls during a run make one more run, and no queue.
 * @param {string} failure @param {() => Promise<void>} job */
export function coalesced(failure, job) {
  let [isRunning, isWanted] = [false, false];
  return async () => {
    isWanted = true;
    if (isRunning) return;
    isRunning = true;
    while (isWanted) {
      isWanted = false;
      await attempt(failure, job);
    }
    isRunning = false;
  };
}
