import type { ImportRequest } from '../../model/views/farm/buildbot.ts';
import { attempt, Call, withWorkerSpelling, ruleFor, type Rules, Untranslatable } from './call.ts';
import type { Draft, Fields } from './draft.ts';
import { latentWorkers } from './latent-workers.ts';
import type { PythonObject } from './recording.ts';
import { duration, number, ownProperties, text, texts } from './values.ts';

type WorkerType = ImportRequest['workers'];

const POSITIONS = ['name', 'password', 'max_builds', 'notify_on_missing', 'missing_timeout', 'properties'];

const selfStarting: Rules<Fields> = {
  LocalWorker: {
    positions: ['name', 'workdir'],
    translate: (call) => ({ type: 'local', baseDir: call.get('workdir', text) }),
  },
  ...latentWorkers,
};

export function addWorkers(draft: Draft, objects: PythonObject[], type: WorkerType): void {
  for (const source of objects) attempt(draft, 'workers', source, () => addWorker(draft, source, type));
}

function addWorker(draft: Draft, source: PythonObject, type: WorkerType): void {
  if (withWorkerSpelling(source.kind) === 'Worker') {
    addDialInWorker(new Call(draft, source, POSITIONS), type);
    return;
  }
  try {
    const { positions, translate } = ruleFor(selfStarting, source);
    const call = new Call(draft, source, positions);
    add(call, call.need('name', text), translate(call));
  } catch (error) {
    if (!(error instanceof Untranslatable)) throw error;
    // A worker that cannot be translated still needs an entry, since builders name it.
    const call = new Call(draft, source, ['name', 'password']);
    call.say(
      'todo',
      `How ${source.label} starts a machine is not carried over: ${error.message}. A plain worker stands in its place.`,
    );
    addDialInWorker(call, type);
  }
}

function addDialInWorker(call: Call, type: WorkerType): void {
  const name = call.need('name', text);
  const remedies = {
    inbound: 'Give it "type: ssh" and a "host", or run "headrace agent" there to dial in.',
    ssh: 'Its name stands for the host: check that.',
  };
  if (type !== 'local') call.say('todo', `Buildbot does not know a worker's address. ${remedies[type]}`);
  add(call, name, { type, host: type === 'ssh' ? name.replace(/[^\w.-]+/g, '-') : undefined });
}

function add(call: Call, name: string, fields: Fields): void {
  call.entry.set({
    ...fields,
    maxBuilds: call.get('max_builds', number),
    notifyOnMissing: call.get('notify_on_missing', texts),
    missingTimeout: call.get('missing_timeout', duration),
    properties: ownProperties(call),
  });
  call.leaveOut('note', ['password'], 'Workers do not sign in to Headrace with it.');
  call.leaveOut('note', ['keepalive_interval'], 'Connections are always kept alive.');
  call.finish();
  call.draft.add('workers', name, call.entry);
}
