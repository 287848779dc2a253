import { z } from 'zod';
import type { Caller } from '../../model/caller.ts';
import { optionalLine } from '../../model/optional-line.ts';
import { MAX_PATCH_BYTES } from '../../model/patch.ts';
import { givenProperties } from '../../model/views/fields.ts';
import { tryHistory, tryPreview } from '../../model/views/try.ts';
import { MAX_UNPUSHED_COMMITS } from '../../model/working-copy.ts';
import type { Store } from '../../store/store.ts';
import type { Applicant } from '../../try/admission.ts';
import type { Tries, Work } from '../../try/tries.ts';
import { endpoint, type Endpoint } from '../endpoint.ts';
import { presentBuildset } from '../views/history.ts';
import { byId, refuseMissing, submitted } from './addressing.ts';

interface Deps {
  readonly store: Store;
  readonly tries: Tries;
}

const RECENT_TRIES = 10;
// Room for a patch in Base64.
const maxBodyBytes = MAX_PATCH_BYTES * 1.5;

const workBody = z
  .strictObject({
    folder: z
      .string()
      .min(1)
      .optional()
      .describe("A working folder on the master's machine. For administrators."),
    patch: z.string().optional().describe('Or else a patch, in Base64.'),
    level: z.int().min(0).max(100).optional().describe("Folders to strip from the patch's paths."),
    repository: optionalLine,
    branch: optionalLine,
    base: optionalLine.describe("The revision that the patch applies to. The branch's tip by default."),
  })
  .refine(
    ({ folder, patch }) => (folder === undefined) !== (patch === undefined),
    'give either a folder or a patch',
  );

const submitBody = workBody.safeExtend({
  builders: z.array(z.string()).default([]).describe('By default, all that check out the repository.'),
  exclude: z.array(z.string()).default([]).describe('Files to leave as the base has them.'),
  only: z.array(z.string()).optional().describe('If given, all other files are left so too.'),
  reason: z.string().max(1000).nullish(),
  properties: givenProperties.default({}),
});

const baseBody = z.strictObject({
  history: z.array(z.string().regex(/^\w[^\s\p{Cc}]{0,299}$/u, { abort: true })).max(MAX_UNPUSHED_COMMITS),
  system: z.string().max(100).default('git').describe('The type of repository that the folder is from.'),
  location: optionalLine.describe('Where it was checked out from.'),
  branch: optionalLine,
  repository: optionalLine,
});

export function tryRoutes({ store, tries }: Deps): Endpoint[] {
  return [
    endpoint(
      'GET /try',
      { role: 'force', summary: 'List remembered folders and recent tries', answer: tryHistory },
      ({ caller }) => ({
        folders: caller.role === 'admin' ? tries.folders() : [],
        recent: store.patches
          .recentBuildsets(RECENT_TRIES)
          .map((id) => presentBuildset(store, store.buildsets.get(id))),
      }),
    ),
    endpoint(
      'POST /try/base',
      {
        role: 'force',
        summary: "Find the newest of a clone's commits that the farm has",
        audit: false,
        body: baseBody,
        answer: z.object({ repository: z.string(), branch: z.string().nullable(), base: z.string() }),
      },
      ({ body }) => tries.findBase(body, body.repository),
    ),
    endpoint(
      'POST /try/preview',
      {
        role: 'force',
        summary: 'Show what a try would build',
        audit: false,
        body: workBody,
        maxBodyBytes,
        answer: tryPreview,
      },
      ({ body, caller }) => tries.preview(workOf(body), applicantOf(caller)),
    ),
    endpoint(
      'POST /try',
      {
        role: 'force',
        summary: 'Try work that is not pushed',
        audit: ({ builders }) => builders.join(', '),
        body: submitBody,
        maxBodyBytes,
        answer: submitted,
      },
      async ({ body: { builders, exclude, only, reason, properties, ...work }, caller }) => ({
        buildset: await tries.submit(
          workOf(work),
          { builders, exclude, only, reason, properties },
          applicantOf(caller),
        ),
      }),
    ),
    endpoint(
      'GET /buildsets/:id/patch',
      { role: 'view', summary: 'Give the patch that a try built', params: byId, answer: 'text/plain' },
      ({ params, context }) => {
        const patch =
          store.buildsets.find(params.id)?.patch ?? refuseMissing(`Build set ${params.id} is no try.`);
        return context.body(new Uint8Array(store.patches.get(patch).data), 200, {
          'content-type': 'text/plain; charset=utf-8',
        });
      },
    ),
  ];
}

function workOf({ patch, ...work }: z.infer<typeof workBody>): Work {
  return { ...work, patch: patch === undefined ? undefined : Buffer.from(patch, 'base64') };
}

function applicantOf({ name, role }: Caller): Applicant {
  return { name, isAdmin: role === 'admin' };
}
