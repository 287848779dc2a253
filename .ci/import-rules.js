const tests = '\\.(test|fixture)\\.ts$';
const foundations = 'concurrency|errors|files|network|patterns|text';
/** The window words a build's state as the master's other clients do. This file brings no other into its bundle. */
const sharedWithRenderer = '^main/model/build-state\\.ts$';

export default {
  forbidden: [
    { name: 'no-cycles-between-files', from: {}, to: { circular: true } },
    {
      name: 'no-cycles-between-folders',
      scope: 'folder',
      from: { path: '^main/[^/]+$' },
      to: { circular: true },
    },
    {
      name: 'main-never-imports-electron',
      from: { path: '^main/' },
      to: { path: '(^|node_modules/)electron/' },
    },
    { name: 'main-never-imports-the-ui', from: { path: '^(main|electron)/' }, to: { path: '^renderer/' } },
    {
      name: 'main-knows-only-the-protocol-of-the-agent',
      from: { path: '^main/' },
      to: { path: '^agent/', pathNot: '^agent/protocol/' },
    },
    {
      name: 'the-foundations-know-nothing-of-the-farm',
      from: { path: `^main/(${foundations})/` },
      to: { path: '^main/', pathNot: `^main/(${foundations})/` },
    },
    {
      name: 'model-imports-only-the-foundations',
      from: { path: '^main/model/' },
      to: { path: '^main/', pathNot: `^main/(model|${foundations})/` },
    },
    {
      name: 'contract-imports-only-model',
      from: { path: '^main/contract/' },
      to: { path: '^main/', pathNot: '^main/(contract|model)/' },
    },
    {
      name: 'clients-import-only-the-types-of-the-contract',
      from: { path: '^(main/(cli|client|hooks)|electron)/' },
      to: { path: '^main/contract/', dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'sdk-imports-only-model-and-the-foundations',
      from: { path: '^main/sdk/' },
      to: { path: '^main/', pathNot: `^main/(sdk|model|${foundations})/` },
    },
    {
      name: 'agent-imports-only-itself-and-node',
      from: { path: '^agent/' },
      to: { pathNot: '^agent/', dependencyTypesNot: ['core'] },
    },
    {
      name: 'renderer-imports-only-types-from-outside',
      from: { path: '^renderer/' },
      to: { path: '^(main|agent|electron)/', pathNot: sharedWithRenderer, dependencyTypesNot: ['type-only'] },
    },
    {
      name: 'what-the-renderer-shares-imports-only-types',
      from: { path: sharedWithRenderer },
      to: { dependencyTypesNot: ['type-only'] },
    },
  ].map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    exclude: tests,
    doNotFollow: 'node_modules',
    tsPreCompilationDeps: true,
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default'] },
  },
};
