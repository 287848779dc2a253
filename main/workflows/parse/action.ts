import { getActionSchema } from '@actions/workflow-parser/actions/action-schema';
import { LineCounter } from 'yaml';
import { parseYaml } from '../../config/yaml/parse-yaml.ts';
import { messageOf } from '../../errors/user-error.ts';
import { type Json, type JsonObject, listOf, objectOf } from '../../model/workflow.ts';
import type { ActionManifest } from '../actions/manifest.ts';
import { asText } from '../templates.ts';
import { explainErrors } from './parser-errors.ts';
import { ParserContext, readTokens } from './read-tokens.ts';
import { toSteps } from './steps.ts';
import { toTemplate } from './tokens.ts';

/** The limit on a file's values, since a few YAML aliases can expand to billions of them. */
const MAX_VALUES = 20_000;

export function parseActionText(text: string): ActionManifest | { error: string } {
  try {
    const document = parseDocument(text);
    const inputs = mapValues(document.inputs, (input) => ({
      default: input.default,
      deprecationMessage: optionalText(input.deprecationMessage),
    }));
    return { inputs, runs: runsOf(document) };
  } catch (error) {
    return { error: messageOf(error).slice(0, 500) };
  }
}

function parseDocument(text: string): JsonObject {
  if (parseYaml(text, new LineCounter()).values > MAX_VALUES)
    throw new Error('it has more than the limit of 20,000 values, counting aliases.');
  const context = new ParserContext(getActionSchema());
  // The package's parseAction applies an editor's stricter rules. The schema alone accepts what GitHub's runner does.
  const value = readTokens(context, 'action-root', text);
  const [error] = explainErrors(context, value);
  if (error) throw new Error(`line ${error.start?.line ?? 1}: ${error.message}`);
  return objectOf(value && toTemplate(value));
}

function runsOf(document: JsonObject): ActionManifest['runs'] {
  const runs = objectOf(document.runs);
  const using = asText(runs.using).toLowerCase();
  const needed = (key: string): Json => {
    if (runs[key] === undefined) throw new Error(`"runs" needs "${key}".`);
    return runs[key];
  };
  const conditions = { preIf: optionalText(runs['pre-if']), postIf: optionalText(runs['post-if']) };
  switch (using) {
    case 'composite':
      return {
        using,
        steps: toSteps(needed('steps')),
        outputs: mapValues(document.outputs, ({ value }) => value ?? ''),
      };
    case 'docker':
      return {
        using,
        image: asText(needed('image')),
        args: runs.args === undefined ? undefined : listOf(runs.args),
        env: runs.env,
        pre: optionalText(runs['pre-entrypoint']),
        main: optionalText(runs.entrypoint),
        post: optionalText(runs['post-entrypoint']),
        ...conditions,
      };
    case 'node12':
    case 'node16':
    case 'node20':
    case 'node24':
      return {
        using,
        pre: optionalText(runs.pre),
        main: asText(needed('main')),
        post: optionalText(runs.post),
        ...conditions,
      };
    default:
      throw new Error(`"runs.using" is "${using}". Expected node20, node24, composite or docker.`);
  }
}

function optionalText(value: Json | undefined): string | undefined {
  return asText(value) || undefined;
}

function mapValues<Value>(
  mapping: Json | undefined,
  convert: (value: JsonObject) => Value,
): Record<string, Value> {
  return Object.fromEntries(
    Object.entries(objectOf(mapping)).map(([key, value]) => [key, convert(objectOf(value))]),
  );
}
