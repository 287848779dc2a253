import { resolve } from 'node:path';
import type { ImportRequest } from '../../model/views/farm/buildbot.ts';
import { declareBuilders, fillBuilders, merging } from './builders.ts';
import { Call } from './call.ts';
import { addChangeSources, completeRepositories } from './change-sources.ts';
import { Draft, given } from './draft.ts';
import { isObject, type PythonObject, type Value } from './recording.ts';
import { addReporters } from './reporters.ts';
import { declareSchedulers, fillSchedulers } from './schedulers.ts';
import { listOf, number, properties, text } from './values.ts';
import { publicUrl, readWww, setWeb } from './web.ts';
import { addWorkers } from './workers.ts';

/** Turns `BuildmasterConfig` into a farm. `basedir` is the folder of master.cfg. */
export function translate(
  config: PythonObject,
  basedir: string,
  workerType: ImportRequest['workers'],
): Draft {
  const draft = new Draft(config);
  const call = new Call(draft, config, [], draft.general);
  const all = (...keys: string[]): PythonObject[] => keys.flatMap((key) => call.get(key, objects) ?? []);

  readGeneralOptions(call);
  addWorkers(draft, [...all('workers'), ...(call.get('bots', bots) ?? [])], workerType);
  const sources = all('change_source', 'sources');
  const pollers = addChangeSources(draft, sources);
  const builders = declareBuilders(draft, all('builders'));
  const schedulers = declareSchedulers(draft, all('schedulers'));
  fillBuilders(builders, call.get(['mergeRequests', 'collapseRequests'], merging));
  fillSchedulers(schedulers, pollers);
  completeRepositories(draft, sources);
  addReporters(draft, all('status', 'services'));
  locateProvidedSecrets(call, all('secretsProviders'), basedir);
  call.finish();
  return draft;
}

/** The objects in a list. Any other item gets a note, and is left out. */
function objects(value: Value, call: Call): PythonObject[] {
  return listOf((item) => item)(value, call).filter((item) => {
    if (!isObject(item))
      call.say('todo', "An item of this list is not carried over: it is none of Buildbot's objects.");
    return isObject(item);
  });
}

/** Before Buildbot 0.7.6, a worker was a name and a password. */
function bots(value: Value, { at }: Call): PythonObject[] {
  return [value]
    .flat()
    .map((pair) => ({ kind: 'Worker', label: 'bot', at, args: [pair].flat(), named: new Map(), code: [] }));
}

function readGeneralOptions(call: Call): void {
  const { draft } = call;

  const horizon = (key: string): unknown => call.get(key, (count) => ({ maxCount: number(count) }));
  draft.general.set({
    project: given({
      name: call.get(['title', 'projectName'], text),
      url: call.get(['titleURL', 'projectURL'], text),
    }),
  });
  call.get('www', readWww);
  setWeb(draft, { publicUrl: call.get('buildbotURL', publicUrl) });
  draft.general.set({
    properties: given({ ...call.get('properties', properties) }),
    maxLogSize: call.get('logMaxSize', number),
    retention: given({ builds: horizon('buildHorizon'), logs: horizon('logHorizon') }),
  });

  call.leaveOut(
    'note',
    ['workerPortnum', 'protocols'],
    'Workers, hooks and tries need no port of their own.',
  );
  call.leaveOut(
    'note',
    ['db', 'db_url', 'mq', 'caches'],
    "Headrace keeps its own database, and starts without Buildbot's history.",
  );
  call.leaveOut('note', ['logCompressionLimit', 'logCompressionMethod'], 'Logs are always compressed.');
  call.leaveOut('note', ['buildbotNetUsageData'], 'Headrace sends no usage data.');
  call.leaveOut('note', ['debugPassword'], 'Administrators can reload, force and inject changes.');
  call.leaveOut('note', ['manhole'], '"headrace serve --inspect" opens a debugger.');
  call.leaveOut('todo', ['prioritizeBuilders'], 'Give the builders a "priority".');
}

function locateProvidedSecrets(config: Call, providers: PythonObject[], basedir: string): void {
  const { draft } = config;
  const inFiles = providers.length === 1 ? providers.find(({ kind }) => kind === 'SecretInAFile') : undefined;
  const call = inFiles && config.inner(inFiles, ['dirname'], draft.head('secrets'));
  const folder = call?.get('dirname', text);
  call?.finish();
  for (const { label, at } of providers.filter((provider) => provider !== inFiles))
    draft
      .head('secrets')
      .say(
        'todo',
        `${label} is not carried over. A secret here comes from a variable, a file or a command.`,
        at,
      );
  for (const [name, original] of draft.providedSecrets) {
    const entry = draft.entries('secrets').get(name);
    if (folder === undefined)
      entry?.say('todo', `Give this secret its value, with "headrace secret set ${name}".`);
    else entry?.set({ file: resolve(basedir, folder, original) });
  }
}
