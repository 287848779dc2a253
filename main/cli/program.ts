import { Command } from 'commander';
import { type Installation, version } from '../files/installation.ts';
import { addArtifacts } from './commands/builds/artifacts.ts';
import { addBuilds } from './commands/builds/builds.ts';
import { addCancel } from './commands/builds/cancel.ts';
import { addForce } from './commands/builds/force.ts';
import { addListings } from './commands/builds/listings.ts';
import { addLog } from './commands/builds/log.ts';
import { addMcp } from './commands/builds/mcp.ts';
import { addPin } from './commands/builds/pin.ts';
import { addPlan } from './commands/builds/plan.ts';
import { addPrioritize } from './commands/builds/prioritize.ts';
import { addRebuild } from './commands/builds/rebuild.ts';
import { addRun } from './commands/builds/run.ts';
import { addShell } from './commands/builds/shell.ts';
import { addStatus } from './commands/builds/status.ts';
import { addStatuslog } from './commands/builds/statuslog.ts';
import { addTry } from './commands/builds/try.ts';
import { addTryserver } from './commands/builds/tryserver.ts';
import { addHook } from './commands/changes/hook.ts';
import { addSendchange } from './commands/changes/sendchange.ts';
import { addCheckconfig } from './commands/config/checkconfig.ts';
import { addExpand } from './commands/config/expand.ts';
import { addImport } from './commands/config/import.ts';
import { addPlugin } from './commands/config/plugin.ts';
import { addProject } from './commands/config/project.ts';
import { addReconfig } from './commands/config/reconfig.ts';
import { addReporter } from './commands/config/reporter.ts';
import { addSecret } from './commands/config/secret.ts';
import { addBackup } from './commands/farm/backup.ts';
import { addCache } from './commands/farm/cache.ts';
import { addDoctor } from './commands/farm/doctor.ts';
import { addInit } from './commands/farm/init.ts';
import { addLifecycle } from './commands/farm/lifecycle.ts';
import { addOpen } from './commands/farm/open.ts';
import { addPause } from './commands/farm/pause.ts';
import { addServe } from './commands/farm/serve.ts';
import { addUpgradeMaster } from './commands/farm/upgrade-master.ts';
import { addCoverage } from './commands/results/coverage.ts';
import { addFlaky } from './commands/results/flaky.ts';
import { addProblems } from './commands/results/problems.ts';
import { addTests } from './commands/results/tests.ts';
import { addTrends } from './commands/results/trends.ts';
import { addAudit } from './commands/users/audit.ts';
import { addUser } from './commands/users/user.ts';
import { addAgent } from './commands/workers/agent.ts';
import { addWorker } from './commands/workers/worker.ts';

type AddCommands = (program: Command) => void;

/** `script` is the file that runs it, for the commands that must run it again. */
export function createProgram(installation: Installation, script: string): Command {
  const groups: Record<string, AddCommands[]> = {
    'Run a master': [
      addInit,
      (program) => addServe(program, installation),
      (program) => addLifecycle(program, script),
      addOpen,
    ],
    'Configure the farm': [
      ...[addProject, addCheckconfig, addReconfig, addExpand, addWorker, addAgent, addSecret, addReporter],
      (program) => addPlugin(program, installation),
      (program) => addImport(program, installation),
    ],
    'Start and stop builds': [
      ...[
        addForce,
        addPlan,
        addTry,
        addRun,
        addRebuild,
        addCancel,
        addPrioritize,
        addPause,
        addSendchange,
        addMcp,
      ],
      (program) => addHook(program, script),
    ],
    'Look at builds': [
      addStatus,
      addStatuslog,
      addBuilds,
      addLog,
      addArtifacts,
      addListings,
      addCoverage,
      addTrends,
    ],
    'Find out why a build is red': [addProblems, addTests, addFlaky, addShell],
    'Share the farm': [addUser, addAudit, addTryserver],
    'Look after the farm': [addDoctor, addBackup, addCache, addPin, addUpgradeMaster],
  };
  const program = new Command('headrace')
    .description("A build farm on a developer's desk")
    .version(version)
    .option('--home <dir>', "the farm's folder (default: HEADRACE_HOME, or the app's own)")
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  for (const [heading, members] of Object.entries(groups)) {
    program.commandsGroup(`${heading}:`);
    for (const add of members) add(program);
  }
  showUsageAfterErrors(program);
  return program;
}

function showUsageAfterErrors(parent: Command): void {
  for (const command of parent.commands) {
    command.showHelpAfterError(`Usage: ${command.createHelp().commandUsage(command)}`);
    showUsageAfterErrors(command);
  }
}
