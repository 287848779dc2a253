import { z } from 'zod';
import { defineOnDemandWorker } from '../../../sdk/on-demand.ts';
import { FARM_LABEL } from '../labels.ts';
import { manifestOf } from './manifest.ts';
import { type KubernetesOptions, kubernetesOptions } from './options.ts';
import { endOf, obstacleOf, pod } from './pod-state.ts';

const podList = z.object({ items: z.array(pod) });

export const kubernetes = defineOnDemandWorker({
  options: kubernetesOptions,
  address: ({ image, template, namespace }) => [image ?? template, namespace].filter(Boolean).join(' in '),

  async start(options, launch) {
    const ownOfContext = kubectl(options, 'config', 'view', '--minify', '--output=jsonpath={..namespace}');
    const namespace = async (): Promise<string> =>
      options.namespace ?? ((await launch.run(ownOfContext)).trim() || 'default');
    const manifest = JSON.stringify(await manifestOf(options, launch, namespace));
    await launch.run(kubectl(options, 'create', '--filename=-'), manifest);
    return launch.name;
  },

  async connect(options, { name }, context) {
    const output = await context.run(kubectl(options, 'get', 'pod', name, '--output=json'));
    const obstacle = obstacleOf(pod.parse(JSON.parse(output)));
    if (obstacle) throw new Error(`The pod is not running. ${obstacle}`);
    return context.shellThrough(shellIn(options, name));
  },

  async stop(options, { name }, context) {
    await context.run(kubectl(options, 'delete', 'pod', name, '--ignore-not-found'));
  },

  async list(options, context) {
    const selector = `--selector=${FARM_LABEL}=${context.farmId}`;
    const output = await context.run(kubectl(options, 'get', 'pods', selector, '--output=json'));
    return podList
      .parse(JSON.parse(output))
      .items.map((each) => ({ name: each.metadata.name, id: each.metadata.name, ended: endOf(each) }));
  },

  entrance: (options, { name }, home) => ({ type: 'command', command: shellIn(options, name), folder: home }),
});

function kubectl({ program, context, namespace }: KubernetesOptions, ...args: string[]): string[] {
  return [
    ...program,
    ...(context === undefined ? [] : [`--context=${context}`]),
    ...(namespace === undefined ? [] : [`--namespace=${namespace}`]),
    ...args,
  ];
}

function shellIn(options: KubernetesOptions, name: string): string[] {
  return kubectl(options, 'exec', '--stdin', name, '--', 'sh');
}
