"""Compiles master.cfg so that its dictionaries and arguments know their lines."""
import ast
import re

from stand_ins import here

STRING = r'''"""(?:\\.|[^\\])*?"""|\'\'\'(?:\\.|[^\\])*?\'\'\'|"(?:\\.|[^\\"\n])*"|'(?:\\.|[^\\'\n])*\''''
# The rest of a statement, which goes on over further lines inside brackets.
REST = r'(?:%s|\\\n|\((?:[^()]|\([^()]*\))*\)|[^\n#;\'"(\\])*' % STRING
OLD_METHODS = re.compile(br'\.(iter(items|keys|values)\(\)|has_key\(|(items|keys|values)\(\) *\+)')
PYTHON_2 = [
    (r'(?<![\w.])0(?P<digits>[0-7]+)(?![\w.])', r'0o\g<digits>'),
    (r'\b(?P<digits>\d+)L\b', r'\g<digits>'),
    (r'<>', '!='),
    (r'\.iter(?P<part>items|keys|values)\(\)', r'.\g<part>()'),
    (r'(?<![\w.])(?P<view>[\w.]+\.(?:items|keys|values)\(\))(?= *\+)', r'list(\g<view>)'),
    (r'\+ *(?P<view>[\w.]+\.(?:items|keys|values)\(\))(?![.[])', r'+ list(\g<view>)'),
    (r'\.has_key\(', '.__contains__('),
    (r'\bexcept (?P<kinds>[\w.]+|\([^)]*\)), *(?P<name>\w+):', r'except \g<kinds> as \g<name>:'),
    (r'\braise (?P<kind>[\w.]+),(?P<rest>%s)' % REST, r'raise \g<kind>(\g<rest>)'),
    (r'\bprint(?: *>>| +(?![ (=,)]))(?P<rest>%s)' % REST, r'print(\g<rest>)'),
    (r'(?m:^[ \t]+)', lambda indent: indent.group().expandtabs()),
]

argument_lines = {}
# The file and line of each import that is not in a "try".
required_imports = set()


class LocatedDict(dict):
    def __init__(self, *args, **named):
        dict.__init__(self, *args, **named)
        self.at, self.lines = here(), {}

    def __setitem__(self, key, value):
        dict.__setitem__(self, key, value)
        self.__dict__.setdefault('lines', {})[key] = here()


def locate(entries, file, line, lines):
    located = LocatedDict(entries)
    located.at = file, line
    located.lines = dict((key, (file, at)) for key, at in lines)
    return located


class Locator(ast.NodeTransformer):
    def __init__(self, file):
        self.file = file

    def visit_Dict(self, node):
        keys = [(vars(key).get('value', vars(key).get('s')), key.lineno) for key in node.keys if key]
        return self.located(node, [(key, line) for key, line in keys if isinstance(key, str)])

    def visit_Call(self, node):
        lines = [(each.arg, each.value.lineno) for each in node.keywords if each.arg]
        if getattr(node.func, 'id', None) == 'dict':
            return self.located(node, lines)
        argument_lines.setdefault((self.file, node.lineno), {}).update(
            (name, (self.file, line)) for name, line in lines)
        return self.generic_visit(node)

    def located(self, node, lines):
        call = ast.parse('__locate__(0, %r, %d, %r)' % (self.file, node.lineno, lines), mode='eval').body
        for part in ast.walk(call):
            ast.copy_location(part, node)
        call.args[0] = self.generic_visit(node)
        return call


def from_python_2(data):
    """Rewrites the commonest forms that Python 3 dropped. Strings, comments and line numbers stay."""
    try:
        text = data.decode('utf-8-sig')
    except UnicodeDecodeError:
        text = data.decode('latin-1')
    text = text.replace('\r\n', '\n')
    for old, new in PYTHON_2:
        def rewrite(match):
            return match.group('kept') or (new(match) if callable(new) else match.expand(new))
        text = re.sub(r'(?P<kept>%s|#[^\n]*)|%s' % (STRING, old), rewrite, text, flags=re.S)
    return text


def required_import_lines(node):
    if isinstance(node, (ast.Import, ast.ImportFrom)):
        return [node.lineno]
    is_guarded = bool(getattr(node, 'handlers', None))
    statements = [each for each in ast.iter_child_nodes(node) if not isinstance(each, ast.expr)]
    return [line for each in statements if not (is_guarded and each in node.body) for line in required_import_lines(each)]


def compile_config(file):
    with open(file, 'rb') as source:
        data = source.read()
    is_python_3 = str is not bytes
    try:
        tree = ast.parse(from_python_2(data) if is_python_3 and OLD_METHODS.search(data) else data, file)
    except (SyntaxError, UnicodeDecodeError):
        if not is_python_3:
            raise
        tree = ast.parse(from_python_2(data), file)
    required_imports.update((file, line) for line in required_import_lines(tree))
    return compile(Locator(file).visit(tree), file, 'exec')
