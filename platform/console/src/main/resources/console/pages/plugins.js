import {session, verb} from '../api.js';
import {h, link} from '../dom.js';
import {live} from '../live.js';
import {graph, label} from '../parts/graph.js';
import {dropZone} from '../parts/install.js';
import {badge, button, card, change, chips, count, dialog, heading, searchable, table} from '../parts/widgets.js';

export const title = 'Plugins';

export function draw(chosen) {
  return [
    heading(title, 'What is installed, what each provides, and who uses whom.'),
    h(
      'div.split',
      live(
        load,
        plugins => [
          card('Installed', list(plugins, chosen)),
          card('Who uses whom', graph(plugins.filter(isInstalled), chosen)),
        ],
        plugins => plugins.some(plugin => plugin.state === 'draining'),
      ),
      h(
        'aside',
        chosen &&
          live(
            () => verb('plugin show', {name: chosen}),
            facts => details(chosen, facts),
          ),
        session.admin && dropZone(),
      ),
    ),
  ];
}

const isInstalled = plugin => !['draining', 'superseded'].includes(plugin.state);

async function load() {
  const [plugins, ...offers] = await Promise.all(['plugin list', 'commands', 'strategies'].map(name => verb(name)));
  const [commands, strategies] = offers.map(rows => Map.groupBy(rows, row => `${row.plugin} ${row.version}`));
  const namesakes = Map.groupBy(plugins.filter(isInstalled), plugin => plugin.name);
  return plugins.map(plugin => ({
    ...plugin,
    id: namesakes.get(plugin.name)?.length > 1 ? `${plugin.name}@${plugin.version}` : plugin.name,
    commands: [...new Set(commands.get(label(plugin))?.map(command => command.pid))],
    strategies: strategies.get(label(plugin))?.length ?? 0,
  }));
}

function list(plugins, chosen) {
  const row = plugin => [
    isInstalled(plugin)
      ? h(
          'a',
          {id: `plugin-${plugin.id}`, href: link('plugins', plugin.id), 'aria-current': plugin.id === chosen && 'true'},
          plugin.name,
        )
      : plugin.name,
    h('span.muted', plugin.version),
    badge(plugin.state),
    plugin.note
      ? h('span.help', plugin.note.split('\n')[0])
      : [
          chips(plugin.commands.slice(0, 3)),
          h(
            'span.help',
            [
              plugin.commands.length > 3 && `${plugin.commands.length - 3} more`,
              plugin.strategies && count(plugin.strategies, 'strategy', 'strategies'),
            ]
              .filter(Boolean)
              .join(', '),
          ),
        ],
  ];
  return searchable(
    'plugins',
    plugins,
    plugin => [plugin.name, plugin.state, ...plugin.commands].join(' '),
    found => table(['Plugin', 'Version', 'State', 'Provides'], found.map(row)),
  );
}

function details(id, plugin) {
  const links = (page, names = []) => names.map(name => h('a', {href: link(page, name)}, name));
  const facts = Object.entries({
    Commands: links('commands', plugin.commands),
    Strategies: plugin.strategies,
    Settings: links('settings', plugin.consumers?.concat(plugin.pids)),
    Exports: plugin.exports,
    Services: plugin.services?.filter(type => !type.startsWith('dev.graft.api.')),
    Inactive: plugin.inactive,
    Uses: plugin.uses,
    'Used by': plugin.usedBy,
    'Brought by': plugin.broughtBy,
    Swap: plugin.swap && [plugin.swap],
    'SHA-256': [h('span', {title: plugin.sha256}, plugin.sha256.slice(0, 16), '…')],
  }).filter(([, values]) => values?.length);
  const names = [id];
  const remove = () =>
    dialog(`Remove ${label(plugin)}?`, h('p', 'A rollback can bring it back.'), 'Remove', async () => {
      await change('plugin remove', {names});
      location.hash = link('plugins');
    });
  return card(
    [h('span', label(plugin)), badge(plugin.state)],
    h('p.notice.bad', plugin.cause),
    h(
      'dl',
      facts.map(([name, values]) => [h('dt', name), h('dd', {tabindex: values.length > 20 && 0}, chips(values))]),
    ),
    session.admin &&
      h(
        'div.actions',
        plugin.state === 'active' && button('Stop', () => change('plugin stop', {names}), {id: 'switch'}),
        ['stopped', 'failed'].includes(plugin.state) &&
          button('Start', () => change('plugin start', {names}), {id: 'switch'}),
        button('Remove…', remove),
      ),
  );
}
