// Loaded only by the stand-in Electron, through ELECTRON_RUNTIME_EXTRA: what its Node 18.15 still lacks.
/* global module */
const { Server } = process.getBuiltinModule('node:http');

const { close } = Server.prototype;
Server.prototype.close = function (...args) {
  close.apply(this, args);
  return this;
};

// The test desktop has no password manager, so a newer Electron would report this backend too.
if (process.type === 'browser') {
  const { safeStorage } = process.getBuiltinModule('node:module').createRequire(process.execPath)('electron');
  safeStorage.getSelectedStorageBackend ??= () => 'basic_text';
}

// The command line's output goes to a pipe, where it has no colour anyway.
process.getBuiltinModule('node:util').styleText ??= (_format, text) => text;

// A worker thread has globals of its own, which lack the same functions.
const threads = process.getBuiltinModule('node:worker_threads');
const polyfills = process
  .getBuiltinModule('node:module')
  .createRequire(module.parent.filename)
  .resolve('core-js/stable');
threads.Worker = class extends threads.Worker {
  constructor(file, options) {
    super(`require(${JSON.stringify(polyfills)}); require(${JSON.stringify(file)});`, {
      ...options,
      eval: true,
    });
  }
};
