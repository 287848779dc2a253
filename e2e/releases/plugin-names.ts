import { dirname } from 'node:path';
import ts from 'typescript';

/** Compiles a plugin by the tsconfig.json beside it. Gives its errors, and each export of "headrace/plugin" with its members. */
export function compilePlugin(plugin: string, compilerOptions: object) {
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, dirname(plugin));
  const program = ts.createProgram([plugin], options);
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(plugin);
  const errors = ts
    .getPreEmitDiagnostics(program, source)
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));

  const isOwn = ({ declarations = [] }: ts.Symbol) =>
    declarations.some((declaration) => !declaration.getSourceFile().fileName.includes('/node_modules/'));

  /** Two levels reach the members of what a plugin is handed, such as `step.worker.readFile`. */
  function membersOf(type: ts.Type, at: string, depth = 2): string[] {
    if (depth === 0) return [];
    return (type.isUnion() ? type.types : [type])
      .flatMap((option) => checker.getPropertiesOfType(option).filter(isOwn))
      .flatMap((member) => [
        `${at}.${member.name}`,
        ...membersOf(checker.getTypeOfSymbol(member), `${at}.${member.name}`, depth - 1),
      ]);
  }

  const entry = checker.getSymbolAtLocation(source.statements.find(ts.isImportDeclaration).moduleSpecifier);
  const exports = (entry ? checker.getExportsOfModule(entry) : []).map((exported): [string, string[]] => {
    const symbol = exported.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(exported) : exported;
    const isValue = (symbol.flags & ts.SymbolFlags.Value) !== 0;
    const members =
      symbol.flags & ts.SymbolFlags.Type ? membersOf(checker.getDeclaredTypeOfSymbol(symbol), '') : [];
    return [`plugin ${isValue ? 'value' : 'type'} ${exported.name}`, members];
  });
  return { errors, exports };
}
