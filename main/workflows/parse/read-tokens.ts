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
  StringToken,
  type TemplateToken,
} from '@actions/workflow-parser/templates/tokens/index';
import { YamlObjectReader } from '@actions/workflow-parser/workflows/yaml-object-reader';
import { LineCounter, parseDocument } from 'yaml';
import { explainSyntaxErrors } from '../../config/yaml/syntax-errors.ts';

/**
 * Hides each string's source text from GitHub's parser. For a string that spans lines and has an expression, the parser
 * would use the source as the value, with its indentation and quotes, and with no line folded.
 */
class ValueReader extends YamlObjectReader {
  override allowLiteral(): LiteralToken | undefined {
    const token = super.allowLiteral();
    return token && isString(token)
      ? new StringToken(token.file, token.range, token.value, undefined)
      : token;
  }
}

export function newContext(schema: TemplateSchema): TemplateContext {
  const context = new TemplateContext(new TemplateValidationErrors(), schema, new NoOperationTraceWriter());
  // Without this, one step with `background` would be an error of the whole file.
  context.state.featureFlags = new FeatureFlags({ allowBackgroundSteps: true });
  return context;
}

/** Reads a file by the definition `root` of the context's schema. Errors are added to the context. */
export function readTokens(context: TemplateContext, root: string, text: string): TemplateToken | undefined {
  const file = context.getFileId(root);
  const reader = new ValueReader(file, text);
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
