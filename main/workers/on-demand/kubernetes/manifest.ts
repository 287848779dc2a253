import { readFile } from 'node:fs/promises';
import { resolve } from 'node:path';
import { LineCounter, parseDocument } from 'yaml';
import { z } from 'zod';
import { explainSyntaxErrors } from '../../../config/yaml/syntax-errors.ts';
import { messageOf } from '../../../errors/user-error.ts';
import { validate } from '../../../errors/validate.ts';
import type { Launch } from '../../../sdk/on-demand.ts';
import { FARM_LABEL } from '../labels.ts';
import type { KubernetesOptions } from './options.ts';

const mapping = z.record(z.string(), z.unknown()).default({});
const container = z.looseObject({
  name: z.string().default('build'),
  image: z.string().optional(),
  resources: z.looseObject({ requests: mapping, limits: mapping }).prefault({}),
});
const podTemplate = z.object({
  kind: z.literal('Pod').optional(),
  metadata: z
    .object({ namespace: z.string().optional(), labels: mapping, annotations: mapping })
    .prefault({}),
  spec: z.looseObject({ containers: z.tuple([container], z.unknown()).prefault([{}]) }).prefault({}),
});

/** The user's template, if there is one, with the watchdog as the command of its first container. */
export async function manifestOf(
  options: KubernetesOptions,
  launch: Launch,
  namespaceOfPods: () => Promise<string>,
): Promise<object> {
  const { metadata, spec } = await readTemplate(options.template, launch.home);
  if (metadata.namespace !== undefined && metadata.namespace !== (await namespaceOfPods()))
    throw new Error(
      `${options.template ?? ''} names the namespace ${metadata.namespace}, but the worker's pods are in another. Set the worker's "namespace" to it, or take it out of the template.`,
    );
  const [first, ...sidecars] = spec.containers;
  const { cpus: cpu, memory, image = first.image } = options;
  if (image === undefined)
    throw new Error(`The first container of ${options.template ?? ''} has no image. Give it one.`);
  const { requests, limits } = first.resources;
  const resources = {
    ...first.resources,
    requests: { ...requests, ...(cpu && { cpu: String(cpu) }), ...(memory && { memory: String(memory) }) },
    limits: { ...limits, ...(memory && { memory: String(memory) }) },
  };
  // Kubernetes reads `$(NAME)` in a command as a variable, and `$$` as `$`.
  const command = ['sh', '-c', launch.keeper.replaceAll('$', () => '$$')];
  return {
    apiVersion: 'v1',
    kind: 'Pod',
    metadata: {
      name: launch.name,
      labels: { ...metadata.labels, [FARM_LABEL]: launch.farmId },
      annotations: { ...metadata.annotations, 'kubectl.kubernetes.io/default-container': first.name },
    },
    spec: {
      // Builds have no business with the cluster, unless the template gives them an account.
      ...(spec.serviceAccountName === undefined && { automountServiceAccountToken: false }),
      ...spec,
      restartPolicy: 'Never',
      containers: [{ ...first, image, resources, command, args: undefined }],
      // A pod ends only when all its containers have. In this form, these end with the watchdog.
      ...(sidecars.length > 0 && {
        initContainers: [
          spec.initContainers ?? [],
          sidecars.map((each) => ({ ...(each as object), restartPolicy: 'Always' })),
        ].flat(),
      }),
    },
  };
}

async function readTemplate(file: string | undefined, home: string): Promise<z.infer<typeof podTemplate>> {
  if (file === undefined) return podTemplate.parse({});
  try {
    const [text, lines] = [await readFile(resolve(home, file), 'utf8'), new LineCounter()];
    const document = parseDocument(text, { lineCounter: lines });
    const [error] = explainSyntaxErrors(document.errors, text, lines);
    if (error) throw new Error(`line ${lines.linePos(error.offset).line}: ${error.message}`);
    return validate(podTemplate, document.toJS(), { whole: 'template', part: 'field' });
  } catch (error) {
    throw new Error(`The template ${file} cannot be read as a Pod: ${messageOf(error)}`, { cause: error });
  }
}
