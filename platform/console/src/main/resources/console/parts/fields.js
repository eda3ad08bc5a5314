import {h} from '../dom.js';
import {button, searchable} from './widgets.js';

const MASK = '******';
const normal = name => name.toLowerCase().replace(/[-_ ]/g, '');
const quote = item => (/^$|^\s|\s$|[,"'()[\]{}]/.test(item) ? (item.includes('"') ? `'${item}'` : `"${item}"`) : item);
const written = value => (Array.isArray(value) ? value.map(String).map(quote).join(', ') : String(value ?? ''));
const paged = (keys, draw) =>
  keys.length > 100 ? searchable('keys', keys, String, found => found.map(draw)) : keys.map(draw);
const place = ({source, line}) => (line ? `${source}:${line}` : source);

/**
 * Draws the fields of a JSON Schema. The form gives its schema, the settings that are known and the edits by key,
 * and is told of each edit. Returns the elements, and the keys that have one.
 */
export function fields(form) {
  const drawn = new Set();
  const saved = (key, shape) =>
    written(form.known.get(key)?.value ?? shape.default ?? (shape.type === 'boolean' ? 'false' : ''));
  const current = (key, shape) => form.edits.get(key) ?? saved(key, shape);
  const below = (key, keys) => [...keys].filter(other => !key || other.startsWith(`${key}.`));

  function edit(key, shape, value) {
    if (value === (isSecret(key, shape) ? '' : saved(key, shape))) form.edits.delete(key);
    else form.edits.set(key, value);
    form.edited(key);
  }

  function isSecret(key, shape) {
    return shape.writeOnly || saved(key, shape).includes(MASK);
  }

  function group(prefix, {properties}) {
    return Object.entries(properties)
      .filter(([, shape]) => !shape['x-alias-of'])
      .map(([name, shape]) => field(prefix ? `${prefix}.${name}` : name, name, shape));
  }

  function field(key, name, shape) {
    if (shape.$ref) return strategy(key, name, shape);
    if (shape.properties) return section(name, shape.description, group(key, shape));
    if (shape.additionalProperties) return section(name, shape.description, entries(key, shape));
    if (shape.items?.type === 'object') return section(name, shape.description, items(key));
    return row(key, name, shape, attributes => control(key, shape, attributes));
  }

  function section(name, help, content, kind = 'group') {
    return h('fieldset', {class: kind}, h('legend', h('b', name), help && h('span.help', help)), content);
  }

  function row(key, name, shape, makeControl) {
    drawn.add(key);
    const id = `${form.id}-${key}`;
    const setting = form.known.get(key);
    const lower = setting?.overrides?.[0];
    const error = form.errors.get(key);
    return h(
      'div.field',
      {'data-key': key, class: form.edits.has(key) && 'edited'},
      h('label', {for: id, id: `${id}-label`}, name, shape['x-required'] && !setting && h('span.required', 'required')),
      makeControl({
        id,
        name: key,
        'aria-describedby': `${id}-error ${id}-help`,
        'aria-invalid': error && 'true',
        disabled: form.readOnly,
      }),
      h('p.help', {id: `${id}-help`}, shape.description, ' ', h('span.takes', takes(shape))),
      h(
        'p.origin',
        setting && [
          h(
            'span',
            {class: !['default', undefined].includes(lower?.source) && 'overriding'},
            setting.source !== 'default' && 'from ',
            place(setting),
          ),
          lower && lower.source !== 'default' && `; overrides ${written(lower.value)} (${place(lower)})`,
          form.unset &&
            ['config set', 'Config Admin'].includes(setting.source) &&
            button('Unset', () => form.unset(key), {class: 'link', 'aria-label': `Unset ${key}`}),
        ],
      ),
      h('p.error', {id: `${id}-error`}, error),
    );
  }

  function control(key, shape, attributes) {
    const value = current(key, shape);
    const oninput = ({target}) => edit(key, shape, target.type === 'checkbox' ? String(target.checked) : target.value);
    if (isSecret(key, shape)) {
      const placeholder = form.known.has(key) && MASK;
      const input = h('input', {...attributes, oninput, type: 'password', placeholder, autocomplete: 'new-password'});
      return Object.assign(input, {value: form.edits.get(key) ?? ''});
    }
    if (shape.type === 'boolean') {
      return h('input', {
        ...attributes,
        oninput,
        type: 'checkbox',
        role: 'switch',
        checked: /^(true|yes|on|1)$/i.test(value),
      });
    }
    if (shape.enum) return select(shape.enum, value, shape, {...attributes, oninput});
    if (value.includes('\n')) return Object.assign(h('textarea', {...attributes, oninput, rows: 3}), {value});
    return h('input', {...attributes, oninput, value, autocomplete: 'off', spellcheck: 'false'});
  }

  function select(names, value, shape, attributes) {
    const chosen = names.find(name => normal(name) === normal(value));
    return h(
      'select',
      attributes,
      (!chosen || !(shape.default || shape['x-required'])) &&
        h('option', {value: ''}, shape['x-required'] ? 'Choose…' : 'not set'),
      names.map(name => h('option', {value: name, selected: name === chosen}, name)),
    );
  }

  function strategy(key, name, shape) {
    const {use, ...offers} = form.schema.$defs[shape.$ref.split('/').pop()].anyOf[1].properties;
    const names = Object.keys(offers);
    // Items with parameters of their own are replaced only as a whole, which a form of single keys cannot do.
    if (form.known.has(`${key}.0`)) return section(name, shape.description, items(key));
    const chosen = current(key, shape)
      .split(',')
      .flatMap(text => names.filter(offer => normal(offer) === normal(text)));
    const choose = picked => {
      chosen
        .filter(offer => !picked.includes(offer))
        .forEach(offer => below(`${key}.${offer}`, form.edits.keys()).forEach(other => form.edits.delete(other)));
      edit(key, shape, picked.join(', '));
      form.redraw();
    };
    const one = attributes =>
      select(names, chosen[0] ?? '', shape, {...attributes, onchange: ({target}) => choose([target.value])});
    const several = ({id, ...attributes}) =>
      h(
        'div.ticks',
        {role: 'group', 'aria-labelledby': `${id}-label`},
        names.map(offer =>
          h(
            'label',
            {title: offers[offer].description},
            h('input', {
              ...attributes,
              id: `${id}-${offer}`,
              type: 'checkbox',
              value: offer,
              checked: chosen.includes(offer),
              onchange: ({target}) =>
                choose(target.checked ? [...chosen, offer] : chosen.filter(other => other !== offer)),
            }),
            offer,
            chosen.length > 1 && chosen.includes(offer) && h('sup', chosen.indexOf(offer) + 1),
          ),
        ),
      );
    // A strategy may default to itself, and would then be opened without end.
    const given = form.edits.has(key) || form.known.has(key);
    const open = [...new Set(chosen)].filter(offer => given || !key.includes(`.${offer}.`));
    return [
      row(key, name, shape, use.enum ? one : several),
      open.map(offer => section(offer, offers[offer].description, group(`${key}.${offer}`, offers[offer]), 'strategy')),
    ];
  }

  function items(key) {
    return [
      h('p.help', 'This list is edited in a settings file.'),
      paged(below(key, form.known.keys()), other =>
        row(other, other.slice(key.length + 1), {}, attributes => control(other, {}, {...attributes, disabled: true})),
      ),
    ];
  }

  function entries(key, {additionalProperties: value, writeOnly}) {
    const prefix = key && `${key}.`;
    const shape = value.type === 'object' || value.$ref ? {writeOnly} : {...value, writeOnly};
    const name = h('input', {
      placeholder: 'New key',
      'aria-label': `New key in ${key || 'these settings'}`,
      onkeydown: event => {
        if (event.key !== 'Enter') return;
        event.preventDefault();
        add();
      },
    });
    const entry = other => field(other, other.slice(prefix.length), shape);
    function add() {
      const added = prefix + name.value.trim();
      if (added === prefix) return name.focus();
      if (!form.known.has(added)) form.edits.set(added, saved(added, shape));
      form.redraw();
      document.getElementById(`${form.id}-${added}`)?.focus();
    }
    return [
      paged(below(key, form.known.keys()), entry),
      below(key, form.edits.keys())
        .filter(other => !form.known.has(other))
        .map(entry),
      !form.readOnly && h('div.adder', name, button('Add', add)),
    ];
  }

  return {elements: form.schema ? group('', form.schema) : entries('', {additionalProperties: {}}), drawn};
}

function takes(shape) {
  const {type, minimum, maximum, items} = shape;
  if (items) return `A list, with commas. ${items.enum?.join(', ') ?? takes(items)}`;
  const [least, most] = [minimum, maximum].map(bound =>
    bound?.toLocaleString('en', {useGrouping: false, maximumFractionDigits: 20}),
  );
  const range =
    least && most ? ` from ${least} to ${most}` : least ? ` of at least ${least}` : most ? ` of at most ${most}` : '';
  const words =
    shape['x-takes'] ?? (type === 'integer' ? `a whole number${range}` : type === 'number' ? `a number${range}` : '');
  return words && `${words[0].toUpperCase()}${words.slice(1)}.`;
}
