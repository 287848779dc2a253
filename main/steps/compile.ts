import { z } from 'zod';
import { regExpError } from '../errors/regexp-error.ts';
import { command, text } from '../model/options.ts';
import { worst } from '../model/result.ts';
import { CompilerParser } from '../parsers/compilers.ts';
import { defineStep } from '../sdk/step.ts';
import { plural } from '../text/plural.ts';
import { MAX_MESSAGE_LENGTH, MessageLog } from './message-log.ts';
import { planShell, shellOptions } from './shell.ts';

const warningPattern = text()
  .transform((written, context) => {
    // JavaScript lacks Python's "(?i)", so it becomes the flag "i". A leading ".*" is dropped, since it changes
    // nothing in a search and makes it slow.
    const [, caseless, source = ''] = /^(\(\?i\))?(?:\.\*\??)?(.*)$/s.exec(written) ?? [];
    const error = regExpError(source);
    if (!error) return new RegExp(source, caseless ? 'i' : '');
    context.addIssue(error);
    return z.NEVER;
  })
  .describe('A regular expression for the lines that are warnings.');

export const compile = defineStep({
  options: shellOptions
    .extend({
      command: command().default(['make', 'all']).describe('The command that builds the project.'),
      warningPattern: warningPattern.optional(),
    })
    .describe('Runs a command, and lists the warnings and errors that it prints.'),
  defaults: { haltOnFailure: true },
  plan: (step) => planShell(step),
  runAhead: { sets: ['warnings-count'] },

  async run(step) {
    const found = { error: new MessageLog(), warning: new MessageLog() };
    const parser = new CompilerParser((diagnostic, line) => {
      found[diagnostic.severity === 'error' ? 'error' : 'warning'].add(line);
      step.addDiagnostic(diagnostic);
    });
    step.observe((line) => parser.read(line), {
      maxLength: MAX_MESSAGE_LENGTH,
      pattern: step.options.warningPattern,
    });
    const outcome = await step.run(planShell(step));
    parser.end();

    found.error.attach(step, 'errors');
    found.warning.attach(step, 'warnings');
    const earlier = Number(step.properties['warnings-count']) || 0;
    step.setProperty('warnings-count', earlier + found.warning.count);
    const counts = Object.entries(found).map(([noun, { count }]) => (count === 0 ? '' : plural(count, noun)));
    return {
      result: found.warning.count > 0 ? worst(outcome.result, 'warnings') : outcome.result,
      text: [counts.filter(Boolean).join(', '), outcome.text].filter(Boolean).join('; '),
    };
  },
});
