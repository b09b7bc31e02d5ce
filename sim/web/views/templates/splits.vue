<template>
  <div
    class="splits" v-html="html" tabindex="0" role="application" aria-label="The triangle of splits. Arrow keys move the split."
    @pointerdown="grab" @pointermove="drag" @keydown="key"
  ></div>
</template>

<script>
// The server draws the triangle anew for each move, so moves are sent no faster than it can follow.
const SEND_EVERY_MS = 60, KEY_STEP = 3;

module.exports = {
  methods: {
    grab(event) {
      if (event.button || !event.target.closest("svg")) return;
      const rule = event.target.dataset.act;
      if (rule) return this.event_pick(rule);
      this.$el.setPointerCapture(event.pointerId);
      this.drag(event);
    },
    drag(event) {
      if (!this.$el.hasPointerCapture(event.pointerId)) return;
      const fromScreen = this.$el.querySelector("svg").getScreenCTM().inverse();
      const point = new DOMPoint(event.clientX, event.clientY).matrixTransform(fromScreen);
      this.moveTo([point.x, point.y]);
    },
    key(event) {
      const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      if (!way || event.ctrlKey || event.metaKey || event.altKey) return;
      event.preventDefault();
      const [x, y] = this.unsent || this.at;
      this.moveTo([x + way[0] * KEY_STEP, y + way[1] * KEY_STEP]);
    },
    moveTo(point) {
      if (!this.unsent) setTimeout(this.send, SEND_EVERY_MS);
      this.unsent = point;
    },
    send() {
      this.event_move(this.unsent);
      this.unsent = null;
    },
  },
};
</script>
