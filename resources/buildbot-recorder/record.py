"""Runs a master.cfg against stand-ins, and prints as JSON what it configured.

Usage: python record.py MASTER.CFG. It works on Python 2.7 and 3. main/buildbot/importer/recording.ts reads the answer.
"""
import json
import math
import os
import re
import sys
import traceback

from config_source import argument_lines, compile_config, locate
from stand_ins import FOLDER, Importer, Recorded, StandIn, as_step, is_step_tuple
from user_modules import install, missing, python_2_names

MAX_MEMORY = 2 * 1024 ** 3
MAX_DEPTH = 100
TEXT = type(u'')
SEQUENCES = (list, tuple, type(range(0)), type({}.keys()), type({}.values()), type({}.items()))

objects = []
seen = {}


def encode(value, at, depth=0):
    """Text, numbers and lists stay as they are. Anything else is an index into `objects`."""
    if depth > MAX_DEPTH:
        raise ValueError('the configuration is nested more than %d deep' % MAX_DEPTH)
    if is_step_tuple(value):
        value = as_step(value)
    if isinstance(value, bytes):
        return value.decode('utf-8', 'replace')
    if value is None or isinstance(value, (TEXT, int, type(2 ** 64))):
        return value
    if isinstance(value, float) and not math.isinf(value) and not math.isnan(value):
        return value
    if isinstance(value, (set, frozenset)):
        value = sorted(value, key=repr)
    if isinstance(value, SEQUENCES) or type(value) in (map, filter, zip):
        return [encode(item, at, depth + 1) for item in value]
    if hasattr(type(value), 'total_seconds') and not isinstance(value, Recorded):
        return value.total_seconds()
    if hasattr(type(value), '__fspath__'):
        return value.__fspath__()
    if id(value) not in seen:
        # The value is kept, so that no other gets its id.
        seen[id(value)] = len(objects), value
        described = dict(dict(at=at, args=[], named={}, lines={}, code=[]), **describe(value))
        objects.append(described)
        at, lines = described['at'], described.pop('lines')
        described['args'] = encode(list(described['args']), at, depth + 1)
        described['named'] = [
            [encode(key, at) if isinstance(key, (TEXT, bytes)) else str(key), lines.get(key, at),
             encode(item, lines.get(key, at), depth + 1)]
            for key, item in described['named'].items()]
    return {'object': seen[id(value)][0]}


def describe(value):
    if isinstance(value, Recorded):
        return describe_call(value)
    if isinstance(value, StandIn):
        return dict(kind='name', label=value.__name__)
    if isinstance(value, dict):
        places = dict((key, getattr(value, key)) for key in ('at', 'lines') if hasattr(value, key))
        return dict(places, kind='dict', label='dict', named=value)
    if isinstance(value, type(re.compile(''))):
        return dict(kind='regex', label='re.compile', args=[value.pattern, value.flags])
    if hasattr(value, '__code__'):
        return dict(kind='function', label=value.__name__)
    return dict(kind='object', label=value.__class__.__name__)


def is_method(value):
    is_decorated = isinstance(value, Recorded) and value._kind != 'renderer' and any(map(is_method, value._args))
    return is_decorated or hasattr(type(value), '__get__')


def describe_call(call):
    """The user's own subclass counts as its Buildbot class, with its attributes as arguments."""
    classes = type(call).__mro__
    kinds = [each._kind for each in classes if '_kind' in vars(each) and not each._kind.endswith('Mixin')]
    attributes = {}
    for each in reversed(classes):
        if '_kind' not in vars(each) and each not in (Recorded, object):
            attributes.update(vars(each))
    code = [name for name, item in attributes.items() if is_method(item) and name[0] != '_']
    named = dict((name, item) for name, item in attributes.items() if name[0] != '_' and name not in code)
    named.update(call._named)
    named.update((name, item) for name, item in vars(call).items() if name[0] != '_' and (name != 'steps' or item))
    return dict(
        kind=(kinds or [call._kind])[0], label=type(call).__name__, at=call._at, args=call._args, named=named,
        lines=argument_lines.get(tuple(call._at), {}), code=sorted(set(code + call._called)))


def record(file):
    folder = os.path.dirname(file)
    scope = {'basedir': folder, '__file__': file, '__name__': '__config__', '__locate__': locate}
    if str is not bytes:
        scope.update(python_2_names(scope))
        install(folder)
    sys.meta_path.insert(0, Importer())
    sys.path[0] = folder
    eval(compile_config(file), scope)
    config = encode(scope.get('BuildmasterConfig'), (file, 1))
    return {'config': config, 'objects': objects, 'missing': list(missing.items())}


def failure(file):
    kind, error, trace = sys.exc_info()
    places = [(name, line) for name, line, _, _ in traceback.extract_tb(trace)]
    if isinstance(error, SyntaxError):
        places.append((error.filename or file, error.lineno or 1))
    own = [place for place in places if place[0].startswith(os.path.dirname(file)) and not place[0].startswith(FOLDER)]
    message = error.msg if isinstance(error, SyntaxError) else error
    return {'error': kind.__name__, 'message': '%s' % message, 'at': (own or [(file, 1)])[-1],
            'python': sys.version_info[0], 'missing': list(missing.items())}


def limit_memory():
    try:
        import resource
        resource.setrlimit(resource.RLIMIT_AS, (MAX_MEMORY, MAX_MEMORY))
    except (ImportError, ValueError, OSError):
        pass  # Windows and macOS have no such limit.


def main(file):
    # What the file prints may hold passwords, and must not mix with the answer.
    output = os.fdopen(os.dup(1), 'w')
    for stream in (1, 2):
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
    limit_memory()
    try:
        answer = json.dumps(record(file))
    except BaseException:
        answer = json.dumps(failure(file))
    output.write(answer)
    output.close()
    os._exit(0)  # Threads that the file started would keep Python alive.


main(os.path.abspath(sys.argv[1]))
