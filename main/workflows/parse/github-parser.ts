import { convertWorkflowTemplate, NoOperationTraceWriter, parseWorkflow } from '@actions/workflow-parser';
import { LineCounter } from 'yaml';
import { parseYaml } from '../../config/yaml/parse-yaml.ts';
import { messageOf } from '../../errors/user-error.ts';
import type { ConfigError } from '../../model/views/farm.ts';
import { type JsonObject, objectOf } from '../../model/workflow.ts';
import { linesOf, toTemplate } from './tokens.ts';

export interface ParsedWorkflow {
  readonly file: string;
  /** The file's content as templates. It fits GitHub's schema, unless there are errors. */
  readonly document: JsonObject;
  /** By paths such as `jobs.test.steps.0`. */
  readonly lines: ReadonlyMap<string, number>;
  readonly errors: readonly ConfigError[];
}

const LINE_DEPTH = 5;
/** A few aliases can stand for billions of values. */
const MAX_VALUES = 100_000;

export async function parseWorkflowText(file: string, text: string): Promise<ParsedWorkflow> {
  const errorAt = (message: string, { line, column } = { line: 1, column: 1 }): ConfigError => {
    const excerpt = text.split('\n', line).at(-1)?.trimEnd().slice(0, 200) ?? '';
    return { file, line, column, path: '', message: message.split('\n', 1).join().slice(0, 500), excerpt };
  };
  const failed = (errors: ConfigError[]): ParsedWorkflow => ({
    file,
    document: {},
    lines: new Map(),
    errors,
  });
  if (parseYaml(text, new LineCounter()).values > MAX_VALUES)
    return failed([errorAt('it has more than the limit of 100,000 values, counting aliases. Split it.')]);
  try {
    const { context, value } = parseWorkflow({ name: file, content: text }, new NoOperationTraceWriter());
    // The conversion checks what the schema cannot, such as `needs` and `cron`.
    if (value) await convertWorkflowTemplate(context, value);
    const errors = context.errors
      .getErrors()
      .map(({ rawMessage, range }) => errorAt(rawMessage, range?.start));
    if (errors.length > 0) return failed(errors);
    if (!value) return failed([errorAt('expected a workflow, with "on" and "jobs".')]);
    return {
      file,
      document: objectOf(toTemplate(value)),
      lines: new Map(linesOf(value, LINE_DEPTH)),
      errors,
    };
  } catch (error) {
    return failed([errorAt(`it cannot be read: ${messageOf(error)}`)]);
  }
}
