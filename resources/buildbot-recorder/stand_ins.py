"""Stand-ins for Buildbot's modules and classes, which only remember how they were used."""
import os
import re
import sys

FOLDER = os.path.dirname(os.path.abspath(__file__))
NOT_THE_USERS = (FOLDER, os.path.dirname(os.__file__))
REPLACED = re.compile(r'(buildbot|buildbot_\w+|bzr_buildbot|twisted|zope)(\.|$)')
PLUGINS = ['changes', 'schedulers', 'steps', 'util', 'reporters', 'secrets', 'worker', 'buildslave', 'status']
stand_ins = {}


def here():
    """The file and line of the user's code that is running."""
    frame = sys._getframe()
    while frame.f_back and os.path.dirname(os.path.abspath(frame.f_code.co_filename)) in NOT_THE_USERS:
        frame = frame.f_back
    return frame.f_code.co_filename, frame.f_lineno


def stand_in(path):
    """One class serves as a module, a class and a function, since only its use shows which it is."""
    if path not in stand_ins:
        name = str(path.split('.')[-1])
        stand_ins[path] = StandIn(name, (Recorded,), {'_kind': name, '_path': path, '__path__': []})
    return stand_ins[path]


def operator(symbol):
    return lambda self, other: stand_in('operator')(self, symbol, other)


class StandIn(type):
    __add__ = __radd__ = operator('+')

    def __getattr__(cls, name):
        if name == '__all__':
            return (plugins_wanted if cls._path == 'buildbot.plugins' else names_wanted)(sys._getframe(1))
        if name.startswith('_'):
            raise AttributeError(name)
        return stand_in(cls._path + '.' + name)

    # A missing module of passwords often has a dictionary of them.
    def __getitem__(cls, key):
        return stand_in(cls._path + '.item')

    def __iter__(cls):
        raise TypeError('the items of %s are not known' % cls._path)


def plugins_wanted(frame):
    """Older Buildbots had no "secrets" to export, so a module of the user's may have that name."""
    def is_users(name):
        file = getattr(frame.f_globals.get(name), '__file__', None)
        return file and os.path.dirname(os.path.abspath(file)) not in NOT_THE_USERS
    return [name for name in PLUGINS if not is_users(name)]


def names_wanted(frame):
    """What "import *" must supply: each capitalised name in the importing code that is still unknown."""
    def names_in(code):
        return set(code.co_names).union(*[names_in(each) for each in code.co_consts if hasattr(each, 'co_names')])
    known = set(frame.f_globals).union(frame.f_builtins)
    return [name for name in names_in(frame.f_code) if name[0].isupper() and name not in known]


class Recorded(object):
    def __new__(cls, *args, **named):
        if cls._kind == 's':
            return as_step(*args, **named)
        self = object.__new__(cls)
        self.__dict__.update(_at=here(), _args=(), _named={}, _called=[], steps=[])
        return self

    def __init__(self, *args, **named):
        if self._kind == 'BuildFactory':
            self.addSteps((args[0] if args else named.pop('steps', None)) or [])
            args = args[1:]
        self._args, self._named = args, named

    def addStep(self, step, **named):
        self.steps.append(as_step(step, **named))

    def setupShellMixin(self, named, *args, **options):
        return named

    def addSteps(self, steps, **named):
        self._named.update(named)
        for step in steps:
            self.addStep(step)

    def __getattr__(self, name):
        if name.startswith('_'):
            raise AttributeError(name)
        if name in self._named:
            return self._named[name]
        if name in ('name', 'workername', 'slavename') and (self._args or 'name' in self._named):
            return self._args[0] if self._args else self._named['name']
        return stand_in('attribute')(self, name)

    def __call__(self, *args, **named):
        if self._kind != 'attribute':
            return args[0] if args else self  # A decorator leaves what it decorates as it is.
        owner, method = self._args
        owner._called.append(method)
        return stand_in(method)(owner, *args, **named)

    # Comparing a property gives something that Buildbot works out in each build.
    def __eq__(self, other):
        return operator('==')(self, other) if self._kind in ('Property', 'Interpolate') else self is other

    def __ne__(self, other):
        return operator('!=')(self, other) if self._kind in ('Property', 'Interpolate') else self is not other

    __hash__ = object.__hash__
    __add__ = __radd__ = operator('+')
    __lt__, __le__, __gt__, __ge__, __mod__ = map(operator, ['<', '<=', '>', '>=', '%'])


def is_step_tuple(value):
    return isinstance(value, tuple) and len(value) == 2 and isinstance(value[0], StandIn) and isinstance(value[1], dict)


def as_step(step, **named):
    """Before Buildbot 0.7.6, a step was given as its class and its arguments."""
    if is_step_tuple(step):
        step, named = step
    return step(**named) if isinstance(step, StandIn) else step


class Importer(object):
    def find_spec(self, name, path=None, target=None):
        if not REPLACED.match(name):
            return None
        from importlib.machinery import ModuleSpec
        return ModuleSpec(name, self, is_package=True)

    def create_module(self, spec):
        return stand_in(spec.name)

    def exec_module(self, module):
        pass

    # Python 2 calls these two instead.
    def find_module(self, name, path=None):
        return self if REPLACED.match(name) else None

    def load_module(self, name):
        return sys.modules.setdefault(name, stand_in(name))
