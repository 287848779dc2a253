import { z } from 'zod';
import { list, size, text } from '../../../model/options.ts';

const word = z.string().regex(/^\S+$/, 'expected a name with no spaces');

export const kubernetesOptions = z
  .object({
    image: text(word)
      .optional()
      .meta({ common: true, description: 'Any image with a POSIX shell, such as node:22.' }),
    template: text().optional().meta({
      common: true,
      description:
        "A file with a Pod's manifest, relative to the farm's home. Builds run in its first container.",
    }),
    namespace: text(word).optional().meta({
      common: true,
      description: 'The namespace for the pods. The default is the namespace of the kubeconfig context.',
    }),
    context: text(word)
      .optional()
      .describe(
        'The kubeconfig context to use. Without it, the farm uses the current context, which "kubectl config use-context" changes.',
      ),
    cpus: z.coerce
      .number('expected a number, such as 2 or 0.5')
      .positive('expected more than 0')
      .optional()
      .meta({ title: 'CPUs', description: 'The number of CPUs that each pod requests.' }),
    memory: size().optional().describe('The memory that each pod requests. This is also its limit.'),
    program: list(text(), 1)
      .default(['kubectl'])
      .describe('The program to run, kubectl or oc, followed by any arguments such as --kubeconfig.'),
  })
  .refine(
    ({ image, template }) => image !== undefined || template !== undefined,
    'give an "image", a "template" or both',
  )
  .describe('Pods that are started on demand, through kubectl.');

export type KubernetesOptions = z.infer<typeof kubernetesOptions>;
