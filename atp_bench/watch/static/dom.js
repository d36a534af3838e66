// Makes elements. Text from a run enters the page only as text nodes, never as markup.

export const byId = (id) => document.getElementById(id);

export function html(tag, attributes = {}, ...children) {
  return filled(document.createElement(tag), attributes, children);
}

export function svg(tag, attributes = {}, ...children) {
  return filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

// Text that has not changed is left alone, so that it can be selected.
export function setText(element, text) {
  if (element.textContent !== String(text)) element.textContent = text;
}

// An element with nothing to say is hidden.
export function say(element, text) {
  setText(element, text);
  element.hidden = !text;
}

function filled(element, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  element.append(...children);
  return element;
}
