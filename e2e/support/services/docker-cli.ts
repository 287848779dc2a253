// Stands in for the docker command, as its reference describes it. The first argument is a folder for its state.
import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { FakeContainers, fail, hasLabel, readFlags } from './fake-containers.ts';

const [folder, verb, ...args] = process.argv.slice(2);
const containers = new FakeContainers(folder);
const idOf = (name: string) => createHash('sha256').update(name).digest('hex');

if (existsSync(join(folder, 'down')))
  fail('Cannot connect to the Docker daemon. Is the docker daemon running?');
// Remove the containers that have ended, as --rm does.
for (const container of containers.all())
  if (!containers.isRunning(container)) containers.remove(container.name);

const verbs: Record<string, () => void> = {
  run() {
    const known = ['detach', 'rm', 'name', 'label', 'cpus', 'memory', 'volume', 'network', 'entrypoint'];
    const { flags, rest } = readFlags(args, known);
    const [image, ...command] = rest;
    if (image === 'missing') fail(`docker: Error response from daemon: pull access denied for ${image}`, 125);
    const labels = Object.fromEntries([flags.label.split('=')]);
    containers.create({ name: flags.name, labels, request: args }, [flags.entrypoint, ...command]);
    console.log(idOf(flags.name));
  },
  exec() {
    const [name, ...command] = readFlags(args, ['i']).rest;
    if (!containers.find(name)) fail(`Error response from daemon: No such container: ${name}`);
    containers.enter(name, command);
  },
  rm() {
    const [name] = readFlags(args, ['force', 'volumes']).rest;
    if (!containers.find(name)) fail(`Error response from daemon: No such container: ${name}`);
    containers.remove(name);
  },
  ps() {
    const { filter, format } = readFlags(args, ['all', 'filter', 'format']).flags;
    for (const { name } of containers
      .all()
      .filter((container) => hasLabel(container, filter.replace('label=', ''))))
      console.log(format.replace('{{.ID}}', idOf(name).slice(0, 12)).replace('{{.Names}}', name));
  },
};
verbs[verb]();
