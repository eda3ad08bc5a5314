import {session, signIn, signOut, verb} from './api.js';
import {fill, h, keepPlace, link} from './dom.js';
import {follow, live, settled, sleep} from './live.js';
import {badge, button, icon} from './parts/widgets.js';
import * as commands from './pages/commands.js';
import * as fleet from './pages/fleet.js';
import * as history from './pages/history.js';
import * as overview from './pages/overview.js';
import * as plugins from './pages/plugins.js';
import * as settings from './pages/settings.js';

/** Each exports its title, draw(name) for the name in the address, and offered() if it is not always there. */
const PAGES = {overview, plugins, settings, commands, history, fleet};

const main = h('main', {tabindex: -1});
const offline = h('p.offline', {role: 'alert', hidden: true}, 'The server cannot be reached. Trying again…');
const root = document.documentElement;

function address() {
  const [, page, name] = location.hash.split('/');
  return Object.hasOwn(PAGES, page) ? [page, new URLSearchParams(`=${name ?? ''}`).get('')] : ['overview', ''];
}

async function navigate() {
  const [page, name] = address();
  // The old page stays until the new one has loaded, so that nothing flickers.
  const next = h('div.page', {hidden: true, 'data-page': page}, PAGES[page].draw(name));
  main.append(next);
  await Promise.race([settled(), sleep(400)]);
  if (next !== main.lastChild) return;
  const turned = main.firstChild.dataset.page !== page;
  keepPlace(main, () => {
    while (main.firstChild !== next) main.firstChild.remove();
    next.hidden = false;
  });
  if (turned) main.focus({preventScroll: true});
  if (turned || !main.querySelector('aside') || matchMedia('(width < 860px)').matches) scrollTo(0, 0);
  document.title = [name, PAGES[page].title, 'Graft'].filter(Boolean).join(' · ');
  document.querySelectorAll('header nav a').forEach(tab => (tab.ariaCurrent = tab.hash === link(page) ? 'page' : null));
}

function tabs() {
  const names = Object.keys(PAGES);
  return live(
    () => Promise.all(names.map(name => PAGES[name].offered?.() ?? true)),
    offered =>
      names.map(
        (name, i) =>
          offered[i] &&
          h(
            'a',
            {id: `to-${name}`, href: link(name), 'aria-current': name === address()[0] && 'page'},
            PAGES[name].title,
          ),
      ),
  );
}

function switchTheme() {
  const system = matchMedia('(prefers-color-scheme: dark)').matches ? 'dark' : 'light';
  const next = (root.dataset.theme || system) === 'dark' ? 'light' : 'dark';
  root.dataset.theme = next === system ? '' : next;
  localStorage.setItem('graft-theme', root.dataset.theme);
}

const logo = () => h('img', {src: '/console/icon.svg', alt: '', width: 26, height: 26});

function header() {
  return h(
    'header',
    h('button.skip', {onclick: () => main.focus()}, 'Skip to the page'),
    h('a.brand', {href: link('overview')}, logo(), 'Graft'),
    h('nav', {'aria-label': 'Pages'}, tabs()),
    h(
      'div.account',
      live(
        () => verb('status').then(({state, revision}) => ({state, revision})),
        ({state, revision}) =>
          badge(state, state === 'ready' ? `revision ${revision}` : `revision ${revision}, ${state}`),
      ),
      h('span.who', session.name, !session.admin && ' (may only look)'),
      button(icon('theme'), switchTheme, {class: 'plain', title: 'Light or dark', 'aria-label': 'Light or dark'}),
      button(icon('leave'), signOut, {class: 'plain', title: 'Sign out', 'aria-label': 'Sign out'}),
    ),
  );
}

function farewell(title, ...words) {
  removeEventListener('hashchange', navigate);
  fill(document.body, h('main.farewell', logo(), h('h1', title), h('p', words)));
}

root.dataset.theme = localStorage.getItem('graft-theme') ?? '';
addEventListener('graft-ended', () =>
  farewell('You are signed out', 'Run ', h('code', 'graft console'), ' and open the link that it prints.'),
);
try {
  await signIn();
  fill(document.body, header(), offline, main, h('div', {id: 'toasts', role: 'status'}));
  addEventListener('hashchange', navigate);
  navigate();
  follow(connected => (offline.hidden = connected));
} catch (failure) {
  if (!session.ended) farewell('The console cannot start', failure.message);
}
