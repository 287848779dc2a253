// GitHub's workflow parser imports JSON with no `with { type: 'json' }`, which a bundler accepts and Node does not.
// Whatever runs the sources without bundling them loads this first.
import { registerHooks } from 'node:module';

registerHooks({
  resolve(specifier, context, next) {
    const resolved = next(specifier, context);
    const isSchema = /\/@actions\/.*\.json$/.test(resolved.url);
    return isSchema ? { ...resolved, importAttributes: { type: 'json' } } : resolved;
  },
});
