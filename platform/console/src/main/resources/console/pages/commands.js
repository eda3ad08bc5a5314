import {session, verb} from '../api.js';
import {fill, h, link} from '../dom.js';
import {live, refresh} from '../live.js';
import {describe, draft, form, settingsForm} from '../parts/form.js';
import {start} from '../parts/run.js';
import {badge, button, chooser, empty, heading} from '../parts/widgets.js';

export const title = 'Commands';

// Each run holds one of the six connections that a browser has to a server.
const MOST_RUNS = 4;
const runs = new Map();
let visited;

const running = () => [...runs].filter(([, run]) => run.running).map(([name]) => name);

export function draw(name) {
  let chosen = name;
  async function load() {
    const commands = await verb('commands');
    const names = [...new Set([...commands.map(command => command.name), ...runs.keys()])];
    visited = chosen ||= names.includes(visited) ? visited : names[0];
    return {names, command: commands.find(command => command.name === chosen)};
  }
  return h(
    'div.sided',
    live(
      async () => [(await load()).names, running()],
      ([names, busy]) => chooser('commands', names, chosen, other => busy.includes(other) && badge('running', '')),
    ),
    live(
      async () => [(await load()).command],
      ([command]) => (command ? workbench(command) : missing(chosen)),
    ),
  );
}

function missing(name) {
  return name
    ? [heading(name, 'No running plugin offers this command.'), runs.get(name)?.element]
    : heading(title, [
        'Commands come with plugins. ',
        h('a', {href: link('plugins')}, 'See those that are installed.'),
      ]);
}

function workbench(command) {
  const state = draft(`command ${command.name}`);
  const stage = h('div.stage');
  function showRun() {
    const run = runs.get(command.name);
    fill(
      stage,
      run?.element ??
        empty(
          session.admin
            ? 'Output, progress and a chart appear here when you run it.'
            : 'Your token may not run commands.',
        ),
    );
    requestAnimationFrame(() => run?.draw());
  }
  async function submit(edits) {
    if (running().includes(command.name)) return;
    if (running().length >= MOST_RUNS)
      throw new Error(`One tab can run ${MOST_RUNS} commands at once. Cancel one first.`);
    const query = state.profile ? `?profile=${encodeURIComponent(state.profile)}` : '';
    const run = start(`commands/${encodeURIComponent(command.name)}${query}`, {
      ...Object.fromEntries(edits),
      'graft-input': state.input ?? '',
    });
    const previous = runs.get(command.name);
    runs.set(command.name, run);
    await run.accepted.catch(refusal => {
      if (previous) runs.set(command.name, previous);
      else runs.delete(command.name);
      throw refusal;
    });
    showRun();
    stage.scrollIntoView({block: 'nearest'});
    refresh();
  }
  const load = async () => {
    const [described, pids] = await Promise.all([describe(command.pid), verb('config list')]);
    return {...described, profiles: pids.find(row => row.pid === command.pid)?.profiles ?? {}};
  };
  showRun();
  return [
    heading(command.name, command.help),
    h(
      'div.split.bench',
      stage,
      live(load, described => panel(command, described, state, submit)),
    ),
  ];
}

/** The options for one run, and behind a second tab the live settings, which a running command may follow. */
function panel(command, described, state, submit) {
  const element = h('section.card.flush.panel');
  function show(update) {
    Object.assign(state, update);
    const tab = (text, settings) =>
      button(text, () => show({settings}), {
        id: `tab-${settings}`,
        'aria-pressed': String(settings === !!state.settings),
      });
    fill(
      element,
      h('div.tabs', tab('Options for a run', false), tab('Live settings', true)),
      state.settings ? settingsForm(command.pid, described) : options(command, described, state, submit, show),
    );
  }
  show();
  return element;
}

function options(command, {schema, settings, profiles}, state, submit, show) {
  if (!Object.hasOwn(profiles, state.profile)) state.profile = '';
  const layer = (values, source) =>
    Object.entries(values).map(([key, value]) => ({key: key.replace(/\.use$/, ''), value, source}));
  const profile = () =>
    h(
      'select',
      {id: 'profile', 'aria-label': 'Profile', onchange: ({target}) => show({profile: target.value})},
      h('option', {value: ''}, 'No profile'),
      Object.keys(profiles).map(name =>
        h('option', {value: name, selected: name === state.profile}, `Profile: ${name}`),
      ),
    );
  const input = h(
    'details.input',
    {open: !!state.input},
    h('summary', 'Standard input'),
    h(
      'textarea',
      {id: 'input', rows: 3, 'aria-label': 'Standard input', oninput: ({target}) => (state.input = target.value)},
      state.input,
    ),
  );
  return form({
    id: 'run',
    state,
    submit,
    // Commands and consumers may share a PID, and with it a schema.
    schema: {
      ...schema,
      properties: Object.fromEntries(
        Object.entries(schema.properties).filter(([key]) => command.options.includes(key)),
      ),
    },
    settings: [
      ...settings,
      ...layer(command.preset, `alias ${command.name}`),
      ...layer(state.profile ? profiles[state.profile] : {}, `profile ${state.profile}`),
    ],
    footer: discard => [
      input,
      h(
        'div.actions',
        Object.keys(profiles).length > 0 && profile(),
        state.edits.size > 0 && button('Reset', discard),
        h('button.primary', {id: 'go'}, 'Run'),
      ),
    ],
  });
}
