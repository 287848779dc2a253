import { changeSources } from './changes/sources.ts';
import { forgeReporters } from './reporters/forges/forges.ts';
import { irc } from './reporters/irc/irc.ts';
import { mail } from './reporters/mail/mail.ts';
import { webhook } from './reporters/webhook/webhook.ts';
import { change } from './schedulers/change.ts';
import { dependent } from './schedulers/dependent.ts';
import { nightly } from './schedulers/nightly.ts';
import { periodic } from './schedulers/periodic.ts';
import { triggerable } from './schedulers/triggerable.ts';
import { tryScheduler } from './schedulers/try.ts';
import type { Catalog } from './sdk/catalog.ts';
import { onFirstUse } from './sdk/on-first-use.ts';
import { checkout } from './steps/checkout.ts';
import { compile } from './steps/compile.ts';
import { configure } from './steps/configure.ts';
import { download } from './steps/download.ts';
import { epydoc } from './steps/epydoc.ts';
import { factories } from './steps/factories/factories.ts';
import { masterShell } from './steps/master-shell.ts';
import { perlModuleTest } from './steps/perl-module-test.ts';
import { pyflakes } from './steps/pyflakes.ts';
import { pylint } from './steps/pylint.ts';
import { setProperty } from './steps/set-property.ts';
import { shell } from './steps/shell.ts';
import { test } from './steps/test.ts';
import { treeSize } from './steps/tree-size.ts';
import { trial } from './steps/trial.ts';
import { trigger } from './steps/trigger.ts';
import { upload } from './steps/upload.ts';
import { versionControlSystems } from './vcs/systems.ts';
import { commandWorker } from './workers/command-worker.ts';
import { hostTypes } from './workers/host-types.ts';
import { docker } from './workers/on-demand/docker.ts';
import { ec2 } from './workers/on-demand/ec2/ec2.ts';
import { kubernetes } from './workers/on-demand/kubernetes/kubernetes.ts';
import { slurm } from './workers/on-demand/slurm/slurm.ts';
import { switchable } from './workers/on-demand/switchable.ts';
import { sshWorker } from './workers/ssh/ssh-worker.ts';

/** In the bundle, each import above is loaded at its first use. So a start builds no schemas for what the farm lacks. */
export const builtIns: Catalog = {
  repositories: onFirstUse(() => versionControlSystems),
  changeSources: onFirstUse(() => changeSources),
  workers: {
    ...hostTypes,
    ssh: switchable(sshWorker),
    command: switchable(commandWorker),
    slurm: onFirstUse(() => slurm),
    kubernetes: onFirstUse(() => kubernetes),
    docker: onFirstUse(() => docker),
    ec2: onFirstUse(() => ec2),
  },
  schedulers: onFirstUse(() => ({ change, dependent, periodic, nightly, triggerable, try: tryScheduler })),
  reporters: onFirstUse(() => ({ mail, irc, webhook, ...forgeReporters })),
  steps: {
    shell,
    masterShell,
    setProperty,
    checkout,
    configure,
    compile,
    test,
    perlModuleTest,
    trial,
    pyflakes,
    pylint,
    epydoc,
    trigger,
    upload,
    download,
    treeSize,
  },
  factories: onFirstUse(() => factories),
  functions: {},
};
