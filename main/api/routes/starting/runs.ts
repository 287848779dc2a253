import { setImmediate as nextTurn } from 'node:timers/promises';
import { stream } from 'hono/streaming';
import { MAX_TREE_BYTES } from '../../../../agent/protocol/cache-tree.ts';
import { joinChunks } from '../../../../agent/protocol/output-block.ts';
import { BYTES } from '../../../contract/media-types.ts';
import { MAX_RUN_BYTES, RUN_STEP_TYPES } from '../../../model/run.ts';
import { type RunDeps, submitRun } from '../../../runs/submit-run.ts';
import { MAIN_LOG } from '../../../sdk/log-names.ts';
import type { Block } from '../../../store/logs/logs.ts';
import type { Store } from '../../../store/store.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import type { EventFeed } from '../../events/event-feed.ts';
import { bodyOf } from '../../http/request-body.ts';
import { throwMissing } from '../addressing.ts';

type Deps = RunDeps & {
  readonly store: Pick<Store, 'builds' | 'buildsets' | 'steps' | 'logs'>;
  readonly events: Pick<EventFeed, 'next' | 'isClosed'>;
};

const FOLLOW_CHECK_MS = 15_000;
// The extra tenth allows for the hashes, and for what gzip adds to files that it cannot compress.
const MAX_PACK_BYTES = MAX_RUN_BYTES * 1.1;

export function runRoutes(deps: Deps): Endpoint[] {
  const { store, events, workingFolders } = deps;

  function blockAfter(buildset: number, after: number): Block | undefined {
    const log = store.builds
      .ofBuildset(buildset)
      .flatMap(({ id }) => store.steps.ofBuild(id))
      .flatMap(({ id, type }) => (type === RUN_STEP_TYPES.command ? store.logs.ofStep(id) : []))
      .find(({ name }) => name === MAIN_LOG);
    return log && store.logs.blockAfter(log.id, after);
  }

  return [
    endpoint(
      'POST /runs/trees/:tree',
      { role: 'admin', summary: "Send the list of a working folder's files", audit: false },
      async ({ params, context }) => {
        const lacking = await workingFolders.addTree(params.tree, bodyOf(context, MAX_TREE_BYTES));
        return { lacking: lacking.toString('base64') };
      },
    ),
    endpoint(
      'POST /runs/trees/:tree/files',
      { role: 'admin', summary: 'Send the files of that list that the master lacks', audit: false },
      async ({ params, context }) => {
        await workingFolders.addFiles(params.tree, bodyOf(context, MAX_PACK_BYTES));
        return {};
      },
    ),
    endpoint(
      'POST /runs',
      {
        role: 'admin',
        summary: 'Run a command in a copy of a working folder',
        audit: ({ folder }) => folder,
      },
      async ({ body, caller }) => ({ buildset: await submitRun(deps, body, caller.name) }),
    ),
    endpoint(
      'GET /runs/:id/output',
      { role: 'admin', summary: "Follow a run's output, with its streams apart" },
      ({ params: { id }, query, context }) => {
        if (!store.buildsets.find(id)?.run) throwMissing(`Build set ${id} is no run.`);
        const { signal } = context.req.raw;
        context.header('content-type', BYTES);
        context.header('x-accel-buffering', 'no');
        return stream(context, async (output) => {
          for (let after = 0, { skip } = query; !signal.aborted && !events.isClosed;) {
            const block = blockAfter(id, after);
            if (!block) {
              if (store.buildsets.get(id).result !== null) return;
              await events.next(FOLLOW_CHECK_MS, signal);
              continue;
            }
            if (skip < block.chunks.length) await output.write(joinChunks(block.chunks.slice(skip)));
            skip = Math.max(skip - block.chunks.length, 0);
            after = block.id;
            // A fast reader would otherwise keep the event loop to itself for the whole log.
            await nextTurn();
          }
        });
      },
    ),
  ];
}
