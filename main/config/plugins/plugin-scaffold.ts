import { dirname, join } from 'node:path';
import { UserError } from '../../errors/user-error.ts';
import { createFile } from '../../files/create-file.ts';

function sourceOf(name: string): string {
  return `import { definePlugin, defineStep, template, z } from 'headrace/plugin';

// In a builder's steps, write: { type: ${name}, greeting: hello }
export default definePlugin({
  steps: {
    '${name}': defineStep({
      options: z.object({ greeting: template().default('hello') }),
      async run(step) {
        const outcome = await step.run({ command: step.fillCommand(\`echo \${step.options.greeting}\`) });
        return { result: outcome.result, text: 'said it' };
      },
    }),
  },
});
`;
}

/** Writes a working plugin into the home, and gives the path by which `farm.yaml` names it. */
export async function scaffoldPlugin(home: string, name: string, typesFile: string): Promise<string> {
  if (!/^[a-z][\w-]{0,49}$/i.test(name)) {
    throw new UserError(
      'invalid',
      'A plugin\'s name has letters, digits, "-" and "_", and begins with a letter.',
    );
  }
  const file = join(home, 'plugins', `${name}.ts`);
  if (!(await createFile(file, sourceOf(name))))
    throw new UserError('conflict', `${file} exists already, and is kept.`);

  // Only for editors. Headrace itself supplies "headrace/plugin" when it loads the file.
  const compilerOptions = {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    target: 'es2024',
    module: 'preserve',
    paths: { 'headrace/plugin': [typesFile] },
  };
  await createFile(join(dirname(file), 'tsconfig.json'), `${JSON.stringify({ compilerOptions }, null, 2)}\n`);
  return `./plugins/${name}.ts`;
}
