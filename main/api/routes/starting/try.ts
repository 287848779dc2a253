import type { z } from 'zod';
import { TEXT } from '../../../contract/media-types.ts';
import type { workBody } from '../../../contract/starting/try.ts';
import type { Caller } from '../../../model/caller.ts';
import { MAX_PATCH_BYTES } from '../../../model/source/patch.ts';
import type { Store } from '../../../store/store.ts';
import type { TryUser } from '../../../try/admission.ts';
import { excerptOf } from '../../../try/patch-excerpt.ts';
import type { Tries } from '../../../try/tries.ts';
import type { Work } from '../../../try/work-locator.ts';
import { endpoint, type Endpoint } from '../../endpoint.ts';
import { type HistoryStore, presentBuildset } from '../../views/history.ts';
import { throwMissing } from '../addressing.ts';

interface Deps {
  readonly store: HistoryStore & Pick<Store, 'patches'>;
  readonly tries: Tries;
}

const RECENT_TRIES = 10;
// Base64 makes a patch a third larger.
const maxBodyBytes = MAX_PATCH_BYTES * 1.5;

export function tryRoutes({ store, tries }: Deps): Endpoint[] {
  const patchOf = (id: number): Buffer =>
    store.patches.get(store.buildsets.find(id)?.patch ?? throwMissing(`Build set ${id} is no try.`)).data;

  return [
    endpoint(
      'GET /try',
      { role: 'force', summary: 'List remembered folders, and recent tries and runs' },
      ({ caller }) => ({
        folders: caller.role === 'admin' ? tries.folders() : [],
        recent: store.patches
          .recentBuildsets(RECENT_TRIES)
          .map((id) => presentBuildset(store, store.buildsets.get(id))),
        runs: store.buildsets
          .recentRuns(RECENT_TRIES)
          .map((id) => presentBuildset(store, store.buildsets.get(id))),
      }),
    ),
    endpoint(
      'POST /try/base',
      { role: 'force', summary: "Find the newest of a clone's commits that the farm has", audit: false },
      ({ body }) => tries.findBase(body, body.repository),
    ),
    endpoint(
      'POST /try/preview',
      {
        role: 'force',
        summary: 'Show what a try would build',
        audit: false,
        maxBodyBytes,
      },
      ({ body: { exclude, ...work }, caller }) => tries.preview(workOf(work), exclude, tryUserOf(caller)),
    ),
    endpoint(
      'POST /try/plan',
      { role: 'force', summary: 'Show what a push of some work would build', audit: false, maxBodyBytes },
      ({ body: { ref, ...work }, caller }) => tries.plan(workOf(work), ref || null, tryUserOf(caller)),
    ),
    endpoint(
      'POST /try',
      {
        role: 'force',
        summary: 'Try work that is not pushed',
        audit: ({ builders }) => builders.join(', '),
        maxBodyBytes,
      },
      async ({ body: { builders, likePush, exclude, only, reason, properties, ...work }, caller }) => ({
        buildset: await tries.submit(
          workOf(work),
          { builders, likePush, exclude, only, reason, properties },
          tryUserOf(caller),
        ),
      }),
    ),
    endpoint(
      'GET /buildsets/:id/diff',
      { role: 'view', summary: "Show the beginning of a try's patch, without binary files" },
      ({ params }) => excerptOf(patchOf(params.id)),
    ),
    endpoint(
      'GET /buildsets/:id/patch',
      { role: 'view', summary: 'Give the patch that a try built' },
      ({ params, context }) =>
        context.body(new Uint8Array(patchOf(params.id)), 200, {
          'content-type': TEXT,
        }),
    ),
  ];
}

function workOf({ patch, ...work }: z.infer<typeof workBody>): Work {
  return { ...work, patch: patch === undefined ? undefined : Buffer.from(patch, 'base64') };
}

function tryUserOf({ name, role }: Caller): TryUser {
  return { name, isAdmin: role === 'admin' };
}
