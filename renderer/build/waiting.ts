import type { BuildBrief } from '../../main/model/views/builds/build.ts';

const MIN_SHOWN_WAIT_MS = 1000;

export function waitedInQueue({ waitedFor, submittedAt, startedAt }: BuildBrief): boolean {
  return waitedFor !== '' && Date.parse(startedAt) - Date.parse(submittedAt) >= MIN_SHOWN_WAIT_MS;
}
