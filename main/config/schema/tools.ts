import { z } from 'zod';
import { parseConstraints, TOOL_NAME, VERSION_HELP } from '../../../agent/protocol/tool-versions.ts';
import { marked } from '../../model/options.ts';
import { hasPlaceholders } from '../../model/template.ts';

const MAX_TOOLS = 50;

const version = marked(
  { kind: 'template' },
  z
    .string()
    .refine((written) => hasPlaceholders(written) || parseConstraints(written), VERSION_HELP)
    .refine(
      (written) => !written.includes('%(secret:'),
      'a version is shown in the log, so it cannot be a secret',
    ),
);

export const tools = z
  .record(
    z.string().regex(TOOL_NAME, 'expected a tool such as node, or a conda-forge package in lower case'),
    version,
  )
  .refine((named) => Object.keys(named).length <= MAX_TOOLS, `the limit is ${MAX_TOOLS} tools`)
  .optional()
  .describe(
    'The versions of node, python, go, rust, java, ruby, cmake or any conda-forge package to put first on PATH. ' +
      'A worker installs any that it lacks.',
  );
