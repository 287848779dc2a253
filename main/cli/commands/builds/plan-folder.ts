import { basename } from 'node:path';
import { builtIns } from '../../../built-ins.ts';
import type { Home } from '../../../files/home.ts';
import { DEFAULT_PIPELINE_FILE } from '../../../model/pipeline.ts';
import type { PushPlanView } from '../../../model/views/starting/push-plan.ts';
import type { WorkingCopy } from '../../../model/source/working-copy.ts';
import { describePush } from '../../../pipelines/describe-push.ts';
import { fileInFolder, workflowsInFolder } from '../../../pipelines/folder-files.ts';
import { planPush } from '../../../pipelines/plan-push.ts';
import { readPipeline } from '../../../pipelines/read-pipeline.ts';
import { openWorkingCopy } from '../../../vcs/working-copies.ts';
import { loadConfig } from '../../load-config.ts';

/** Plans a push by the working folder's `.headrace.yaml`, or else its workflows, with no master. Undefined if it has neither. */
export async function planFolder(home: Home, ref: string | undefined): Promise<PushPlanView | undefined> {
  const copy = await openWorkingCopy('.');
  const file = await fileInFolder(copy.root, DEFAULT_PIPELINE_FILE);
  const files = file ? [file] : await workflowsInFolder(copy.root);
  if (files.length === 0) return undefined;
  const loaded = await loadConfig(home.config);
  const catalog = loaded.ok ? loaded.configuration.catalog : builtIns;
  const pipeline = await readPipeline(files, { repository: basename(copy.root), catalog });
  const branch = ref ?? copy.branch ?? 'HEAD';
  const plan = await planPush(pipeline, { branch, files: await unpushedFiles(copy) });
  return describePush(plan, pipeline, { branch });
}

/** Null if nothing has been pushed yet, so that every file is new. */
async function unpushedFiles(copy: WorkingCopy): Promise<string[] | null> {
  const base = await copy.newestPushed().catch(() => undefined);
  if (base === undefined) return null;
  const files = await copy.draft(base, { untracked: true })((draft) => draft.files());
  return files.map(({ path }) => path);
}
