import { FeatureFlags } from '@actions/expressions/features';
import { isString, NoOperationTraceWriter } from '@actions/workflow-parser';
import type { TemplateSchema } from '@actions/workflow-parser/templates/schema/index';
import {
  TemplateContext,
  TemplateValidationErrors,
} from '@actions/workflow-parser/templates/template-context';
import { readTemplate } from '@actions/workflow-parser/templates/template-reader';
import {
  type LiteralToken,
  type MappingToken,
  StringToken,
  type TemplateToken,
} from '@actions/workflow-parser/templates/tokens/index';
import type { TokenRange } from '@actions/workflow-parser/templates/tokens/token-range';
import { YamlObjectReader } from '@actions/workflow-parser/workflows/yaml-object-reader';
import { LineCounter, parseDocument } from 'yaml';
import { explainSyntaxErrors } from '../../config/yaml/syntax-errors.ts';
import { messageOf } from '../../errors/user-error.ts';

/**
 * Hides each string's source text from GitHub's parser. For a string that spans lines and has an expression, the parser
 * would use the source as the value, with its indentation and quotes, and with no line folded.
 */
class ValueReader extends YamlObjectReader {
  private readonly open: TemplateToken[] = [];

  constructor(
    file: number,
    text: string,
    private readonly parents: ParserContext['parents'],
  ) {
    super(file, text);
  }

  override allowLiteral(): LiteralToken | undefined {
    const read = super.allowLiteral();
    // A key is a string token even if YAML gave it a number or nothing, which the parser then trips over.
    const token =
      read && isString(read)
        ? new StringToken(
            read.file,
            read.range,
            String((read.value as string | number | null) ?? ''),
            undefined,
          )
        : read;
    const parent = this.open.at(-1);
    if (token && parent) this.parents.set(token, parent);
    return token;
  }

  override allowMappingStart(): MappingToken | undefined {
    const mapping = super.allowMappingStart();
    if (mapping) this.open.push(mapping);
    return mapping;
  }

  override allowMappingEnd(): boolean {
    const hasEnded = super.allowMappingEnd();
    if (hasEnded) this.open.pop();
    return hasEnded;
  }
}

/** An error in the parser's own words. */
export interface ParserError {
  readonly message: string;
  readonly token: TemplateToken | undefined;
  readonly start: TokenRange['start'] | undefined;
}

/** Keeps what each error is about, which the parser's own list of errors drops. */
export class ParserContext extends TemplateContext {
  readonly found: ParserError[] = [];
  /** The mapping around each key and plain value. */
  readonly parents = new Map<TemplateToken, TemplateToken>();

  constructor(schema: TemplateSchema) {
    super(new TemplateValidationErrors(), schema, new NoOperationTraceWriter());
    // Without this, one step with `background` would be an error of the whole file.
    this.state.featureFlags = new FeatureFlags({ allowBackgroundSteps: true });
  }

  override error(about: TemplateToken | number | undefined, error: unknown, range?: TokenRange): void {
    const token = typeof about === 'object' ? about : undefined;
    super.error(token?.file, error, range);
    this.found.push({ message: messageOf(error), token, start: (range ?? token?.range)?.start });
  }
}

/** Reads a file by the definition `root` of the context's schema. Errors are added to the context. */
export function readTokens(context: ParserContext, root: string, text: string): TemplateToken | undefined {
  const file = context.getFileId(root);
  const reader = new ValueReader(file, text, context.parents);
  if (reader.errors.length === 0) return readTemplate(context, root, reader, file);
  // GitHub's reader drops the codes of YAML errors, so the text is parsed again to explain them.
  const lines = new LineCounter();
  const { errors } = parseDocument(text, { lineCounter: lines, uniqueKeys: false });
  for (const { offset, message } of explainSyntaxErrors(errors, text, lines)) {
    const { line, col: column } = lines.linePos(offset);
    context.error(file, message, { start: { line, column }, end: { line, column } });
  }
  return undefined;
}
