import type { FeatureFlags } from '@actions/expressions/features';
import { convertWorkflowTemplate } from '@actions/workflow-parser';
import { getWorkflowSchema } from '@actions/workflow-parser/workflows/workflow-schema';
import { LineCounter } from 'yaml';
import { parseYaml } from '../../config/yaml/parse-yaml.ts';
import { messageOf } from '../../errors/user-error.ts';
import type { ConfigError } from '../../model/views/farm/farm.ts';
import { type JsonObject, objectOf, type Remark } from '../../model/workflow.ts';
import { explainErrors } from './parser-errors.ts';
import { ParserContext, readTokens } from './read-tokens.ts';
import { linesOf, toTemplate } from './tokens.ts';

// All code that needs GitHub's parser is imported through this file, so that the parser gets a bundle of its own.
export { parseActionText } from './action.ts';

export interface ParsedWorkflow {
  readonly file: string;
  /** The file's content as templates. It fits GitHub's schema, unless there are errors. */
  readonly document: JsonObject;
  /** The line of each key, by paths such as `jobs.test.steps.0`. */
  readonly lines: ReadonlyMap<string, number>;
  readonly errors: readonly ConfigError[];
  /** Filters written under an event that does not support them. GitHub ignores these. */
  readonly strayFilters: readonly Remark[];
}

const STRAY_FILTER = /^(branches|tags|paths)(-ignore)?$/;

const LINE_DEPTH = 5;
/** The limit on a file's values, since a few YAML aliases can expand to billions of them. */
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
    strayFilters: [],
  });
  if (parseYaml(text, new LineCounter()).values > MAX_VALUES)
    return failed([errorAt('it has more than the limit of 100,000 values, counting aliases. Split it.')]);
  try {
    const [reading, converting] = [
      new ParserContext(getWorkflowSchema()),
      new ParserContext(getWorkflowSchema()),
    ];
    const value = readTokens(reading, 'workflow-root-strict', text);
    const lines = new Map(value ? linesOf(value, LINE_DEPTH) : []);
    const errors: ConfigError[] = [];
    const strayFilters: Remark[] = [];
    for (const { message, start, unknownKey = '' } of explainErrors(reading, value)) {
      const line = start?.line ?? 1;
      if (STRAY_FILTER.test(unknownKey) && sectionAt(lines, line) === 'on')
        strayFilters.push({ file, line, text: `"${unknownKey}" has no effect on this event` });
      else errors.push(errorAt(message, start));
    }
    if (errors.length > 0) return failed(errors);
    if (!value) return failed([errorAt('expected a workflow, with "on" and "jobs".')]);

    // The conversion checks what the schema cannot, such as `needs` and `cron`.
    await convertWorkflowTemplate(converting, value, undefined, {
      featureFlags: converting.state.featureFlags as FeatureFlags,
    });
    for (const { message, start } of explainErrors(converting, value)) errors.push(errorAt(message, start));
    if (errors.length > 0) return failed(errors);
    return { file, document: objectOf(toTemplate(value)), lines, errors, strayFilters };
  } catch (error) {
    return failed([errorAt(`it cannot be read: ${messageOf(error)}`)]);
  }
}

/** The key at the top of the file under which a line stands. */
function sectionAt(lines: ParsedWorkflow['lines'], line: number): string | undefined {
  return [...lines].findLast(([path, start]) => !path.includes('.') && start <= line)?.[0];
}
