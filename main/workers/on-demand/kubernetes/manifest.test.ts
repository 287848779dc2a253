import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import type { Launch } from '../../../sdk/on-demand.ts';
import { manifestOf } from './manifest.ts';
import { kubernetesOptions } from './options.ts';

async function manifestFrom(template: string, options: object = {}) {
  const home = await mkdtemp(join(tmpdir(), 'pod-'));
  onTestFinished(() => rm(home, { recursive: true }));
  await writeFile(join(home, 'pod.yaml'), template);
  const launch = { home, name: 'headrace-f-1', farmId: 'f', keeper: 'echo $(id)' } as Launch;
  return manifestOf(kubernetesOptions.parse({ template: 'pod.yaml', ...options }), launch, () =>
    Promise.resolve('ci'),
  );
}

test('a template keeps its settings, gets the watchdog, and has its other containers end with that', async () => {
  const template = `
    kind: Pod
    metadata: { name: mine, namespace: ci, labels: { team: a, headrace-farm: other } }
    spec:
      restartPolicy: Always
      nodeSelector: { disk: ssd }
      containers:
        - { name: main, image: gcc, args: [serve], resources: { limits: { nvidia.com/gpu: 1 } } }
        - { name: db, image: postgres }`;
  expect(await manifestFrom(template, { cpus: 0.5, memory: '1KiB' })).toEqual({
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: {
      name: 'headrace-f-1',
      labels: { team: 'a', 'headrace-farm': 'f' },
      annotations: { 'kubectl.kubernetes.io/default-container': 'main' },
    },
    spec: {
      automountServiceAccountToken: false,
      restartPolicy: 'Never',
      nodeSelector: { disk: 'ssd' },
      containers: [
        {
          name: 'main',
          image: 'gcc',
          command: ['sh', '-c', 'echo $$(id)'],
          resources: {
            requests: { cpu: '0.5', memory: '1024' },
            limits: { 'nvidia.com/gpu': 1, memory: '1024' },
          },
        },
      ],
      initContainers: [{ name: 'db', image: 'postgres', restartPolicy: 'Always' }],
    },
  });
});

test.each([
  ['kind: Deployment', /pod\.yaml cannot be read as a Pod.*"Pod"/s],
  ['metadata: { namespace: other }', /names the namespace other.*Set the worker's "namespace"/],
  ['spec: [', /pod\.yaml cannot be read as a Pod/],
  ['spec: { containers: [{ name: main }] }', /has no image/],
])('the template "%s" is refused', async (template, error) => {
  await expect(manifestFrom(template)).rejects.toThrow(error);
});
