// Stands in for kubectl and a cluster, as their references describe them. The first argument is a folder for its state.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type Container, FakeContainers, fail, hasLabel, readFlags } from './fake-containers.ts';

const CPUS_OF_A_NODE = 16;

const [folder, ...all] = process.argv.slice(2);
const { flags: global, rest } = readFlags(all, ['context', 'namespace']);
const [verb, ...args] = rest;
const containers = new FakeContainers(join(folder, global.namespace ?? 'default'));
const found = (name: string) =>
  containers.find(name) ?? fail(`Error from server (NotFound): pods "${name}" not found`);

function obstacleTo({ spec }) {
  const [{ image, resources }] = spec.containers;
  if (Number(resources.requests.cpu) > CPUS_OF_A_NODE) {
    const message = '0/1 nodes are available: 1 Insufficient cpu.';
    return { conditions: [{ type: 'PodScheduled', status: 'False', reason: 'Unschedulable', message }] };
  }
  const waiting = {
    reason: 'ImagePullBackOff',
    message: `Back-off pulling image "${image}": ErrImagePull: not found`,
  };
  return image === 'missing' ? { containerStatuses: [{ state: { waiting } }] } : undefined;
}

function podOf(container: Container) {
  const manifest = container.request as { spec: object };
  const ended = {
    phase: 'Succeeded',
    containerStatuses: [{ state: { terminated: { reason: 'Completed' } } }],
  };
  const started = containers.isRunning(container) ? { phase: 'Running' } : ended;
  return { ...manifest, status: container.pid ? started : { phase: 'Pending', ...obstacleTo(manifest) } };
}

const verbs: Record<string, () => void> = {
  create() {
    readFlags(args, ['filename']);
    const manifest = JSON.parse(readFileSync(0, 'utf8'));
    const { name, labels } = manifest.metadata;
    if (!/^[a-z0-9]([-a-z0-9]{0,61}[a-z0-9])?$/.test(name))
      fail(`The Pod "${name}" is invalid: metadata.name`);
    const command = manifest.spec.containers[0].command.map((word: string) => word.replaceAll('$$', '$'));
    containers.create({ name, labels, request: manifest }, obstacleTo(manifest) ? undefined : command);
    console.log(`pod/${name} created`);
  },
  get() {
    if (args[0] === 'pod') return console.log(JSON.stringify(podOf(found(args[1]))));
    const { selector } = readFlags(args.slice(1), ['selector', 'output']).flags;
    const items = containers.all().filter((container) => hasLabel(container, selector));
    console.log(JSON.stringify({ apiVersion: 'v1', kind: 'List', items: items.map(podOf) }));
  },
  exec() {
    const [name, , ...command] = readFlags(args, ['stdin']).rest;
    if (!containers.isRunning(found(name))) fail('error: cannot exec into a container in a completed pod');
    containers.enter(name, command);
  },
  delete() {
    const [, name, ...flags] = args;
    if (!('ignore-not-found' in readFlags(flags, ['ignore-not-found']).flags)) found(name);
    containers.remove(name);
  },
};
verbs[verb]();
