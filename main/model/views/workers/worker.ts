import { z } from 'zod';
import { STAGES } from '../../stages.ts';
import { buildReference, time } from '../fields.ts';

const instanceView = z.object({
  name: z.string().describe('Its label in the service.'),
  id: z.string().nullable().describe('What the service calls it, once that has answered.'),
  machine: z.string().describe('As logs and the queue call it, such as `cluster/2`.'),
  state: z.enum(['starting', 'online', 'away', 'stopping']),
  startedAt: time,
  error: z.string().nullable().describe('Why it is not online, or not gone.'),
  running: z.array(buildReference),
});
export type InstanceView = z.infer<typeof instanceView>;

export const workerView = z
  .object({
    name: z.string(),
    type: z.string(),
    address: z.string(),
    labels: z.array(z.string()).describe("Those of farm.yaml, then its agent's, once that has been seen."),
    state: z
      .enum(['online', 'connecting', 'untrusted', 'offline', 'standby', 'starting'])
      .describe('The last two are for an on-demand worker with no instance online.'),
    error: z.string().nullable().describe('Why it is not online, and what to do.'),
    hostKey: z
      .object({ host: z.string(), type: z.string(), fingerprint: z.string() })
      .nullable()
      .describe('The key that waits for consent, while the state is `untrusted`.'),
    stage: z.enum(STAGES).nullable().describe('Where it is, or where it failed, on its way online.'),
    asksFor: z
      .object({
        passphrase: z.object({ files: z.array(z.string()) }).nullable(),
        password: z.object({ account: z.string(), canInstallKey: z.boolean() }).nullable(),
      })
      .nullable()
      .describe('What would sign it in. Either will do.'),
    lowDisk: z
      .string()
      .nullable()
      .describe('How short of space it is, while it takes no builds for that reason.'),
    progress: z
      .object({ what: z.string(), done: z.int(), total: z.int().nullable() })
      .nullable()
      .describe('In bytes, while Node is downloaded for it or sent to it.'),
    onlineSince: time.nullable(),
    missingSince: time.nullable().describe('When it had been away for its `missingTimeout`.'),
    retryAt: time.nullable(),
    hold: z
      .enum(['paused', 'drained'])
      .nullable()
      .describe('Either way it takes no new builds. A drained worker is disconnected after its last one.'),
    maxBuilds: z.int().nullable().describe('On each instance, if it has those.'),
    onDemand: z
      .object({
        maxInstances: z.int(),
        buildWaitTimeout: z.number().describe('In seconds.'),
        failure: z.string().nullable().describe('Why the last start failed, until one succeeds.'),
        instances: z.array(instanceView),
      })
      .nullable()
      .describe('Null for a worker that is always there.'),
    builders: z.array(z.string()),
    running: z.array(buildReference),
    host: z
      .object({
        os: z.string(),
        arch: z.string(),
        hostname: z.string(),
        cpus: z.int(),
        nodeVersion: z.string(),
        baseDir: z.string(),
      })
      .nullable(),
  })
  .meta({ id: 'Worker' });
export type WorkerView = z.infer<typeof workerView>;
