<template>
  <div class="atlas-view">
    <div
      ref="frame" class="layers" tabindex="0" role="application"
      aria-label="A map of the network. Arrow keys pan it, plus and minus zoom it."
      @wheel="wheel" @pointerdown="grab" @pointermove="drag" @pointerup="drop" @pointercancel="drop" @keydown="key"
    >
      <svg class="map" :viewBox="viewBox" :style="sizes"><g v-html="still"></g></svg>
      <svg class="map movement" :viewBox="viewBox" :style="sizes" aria-hidden="true"><g v-html="moving"></g></svg>
      <svg class="map names" :viewBox="viewBox" :style="sizes" aria-hidden="true"><g v-html="names"></g></svg>
    </div>
    <div class="zoom">
      <v-btn icon aria-label="Zoom in" title="Zoom in" @click="zoomBy(2)"><v-icon>mdi-plus</v-icon></v-btn>
      <v-btn icon aria-label="Zoom out" title="Zoom out" @click="zoomBy(0.5)"><v-icon>mdi-minus</v-icon></v-btn>
      <v-btn icon aria-label="Show all" title="Show all" @click="showAll"><v-icon>mdi-arrow-expand-all</v-icon></v-btn>
    </div>
    <svg width="0" height="0" class="shapes" aria-hidden="true">
      <defs>
        <path id="lone" d="M8 0L-6 5.5L-3 0L-6 -5.5z" />
        <path id="platoon" d="M16 0L5.6 7.7A9.5 9.5 0 1 1 5.6 -7.7z" />
        <path id="broke" d="M17 0L6 9H-9V-9H6z" />
        <rect id="waiting" x="-9" y="-8" width="18" height="16" rx="2" />
      </defs>
    </svg>
    <div class="legend">
      <span><svg viewBox="-8 -10 16 20"><circle class="stop" r="6" /></svg> stop</span>
      <span v-if="still.includes('mark junction')"><svg viewBox="-8 -10 16 20"><circle class="junction" r="3" /></svg> junction</span>
      <span v-if="!still.includes('one-way&quot; d=&quot;&quot;')"><svg viewBox="0 -10 28 20"><path class="roads one-way" d="M0 0H28" /></svg> one-way road</span>
      <span><svg viewBox="-10 -10 20 20" class="waiting"><use href="#waiting" /><text y="4">2</text></svg> trucks wait</span>
      <span><svg viewBox="-10 -10 20 20" class="lone"><use href="#lone" /></svg> lone truck</span>
      <span><svg viewBox="-10 -10 28 20" class="platoon"><use href="#platoon" /><text y="4">3</text></svg> platoon of three</span>
      <span><svg viewBox="-10 -10 28 20" class="broke"><use href="#broke" /><text y="4">5</text></svg> five that broke up</span>
    </div>
    <div class="note faint">{{ note }}</div>
  </div>
</template>

<script>
// The view is kept in the browser, so zooming costs the server nothing. `unit` is the map's length of one pixel.
const MARGIN_PX = 40, MOST_ZOOM = 500, CLICK_PX = 5, KEY_PX = 80, ROOMY_ROAD_PX = 70;

module.exports = {
  data: () => ({ across: 1, down: 1, zoom: 1, x: 0, y: 0 }),
  computed: {
    unit() {
      const room = (pixels) => Math.max(pixels - 2 * MARGIN_PX, 1);
      return (Math.max(this.extent[0] / room(this.across), this.extent[1] / room(this.down)) || 1) / this.zoom;
    },
    viewBox() {
      const width = this.across * this.unit, height = this.down * this.unit;
      return `${this.x - width / 2} ${this.y - height / 2} ${width} ${height}`;
    },
    sizes() {
      const size = Math.min(Math.max(this.usual_road / this.unit / ROOMY_ROAD_PX, 0.6), 1.15);
      return { "--unit": this.unit, "--mark": this.unit * size, "--sparse": this.is_crowded && size < 0.7 ? 2.5 : 1 };
    },
  },
  watch: { still: "showAll", chosen: "showChosen" },
  mounted() {
    const frame = this.$refs.frame;
    this.pointers = new Map();
    this.observer = new ResizeObserver(() => {
      if (frame.clientWidth) [this.across, this.down] = [frame.clientWidth, frame.clientHeight];
    });
    this.observer.observe(frame);
    this.showAll();
  },
  destroyed() {
    this.observer.disconnect();
  },
  methods: {
    showAll() {
      [this.zoom, this.x, this.y] = [1, this.extent[0] / 2, this.extent[1] / 2];
    },
    showChosen(point, before) {
      if (!point || String(point) === String(before)) return;
      const isOutside = (offset, pixels) => Math.abs(offset) / this.unit > pixels / 2;
      if (isOutside(point[0] - this.x, this.across) || isOutside(point[1] - this.y, this.down)) [this.x, this.y] = point;
    },
    panBy(rightPx, downPx) {
      this.x = Math.min(Math.max(this.x + rightPx * this.unit, 0), this.extent[0]);
      this.y = Math.min(Math.max(this.y + downPx * this.unit, 0), this.extent[1]);
    },
    // What lies under the pointer stays there.
    zoomBy(factor, pointer) {
      const box = this.$refs.frame.getBoundingClientRect(), before = this.zoom;
      this.zoom = Math.min(Math.max(before * factor, 1), MOST_ZOOM);
      const grown = this.zoom / before - 1;
      if (this.zoom === 1) this.showAll();
      else if (pointer) {
        this.panBy((pointer.clientX - box.x - box.width / 2) * grown, (pointer.clientY - box.y - box.height / 2) * grown);
      }
    },
    // With all in view, the wheel scrolls the page instead.
    wheel(event) {
      const scrolled = this.$el.closest(".main").scrollTop > 0;
      if (this.zoom === 1 && !event.ctrlKey && (event.deltaY > 0 || scrolled)) return;
      event.preventDefault();
      this.zoomBy(Math.exp(-event.deltaY / (event.deltaMode ? 10 : 300)), event);
    },
    grab(event) {
      if (event.button) return;
      this.pointers.set(event.pointerId, event);
      [this.grabbed, this.movedPx] = [event.target.closest("[data-act]"), 0];
      this.$refs.frame.setPointerCapture(event.pointerId);
    },
    drag(event) {
      const last = this.pointers.get(event.pointerId);
      if (!last) return;
      const other = [...this.pointers.values()].find((pointer) => pointer !== last);
      const apart = (a, b) => Math.hypot(a.clientX - b.clientX, a.clientY - b.clientY);
      if (other) this.zoomBy(apart(event, other) / (apart(last, other) || 1), other);
      else this.panBy(last.clientX - event.clientX, last.clientY - event.clientY);
      this.movedPx += apart(event, last);
      this.pointers.set(event.pointerId, event);
    },
    drop(event) {
      const clicked = this.pointers.delete(event.pointerId) && event.type === "pointerup" && this.movedPx < CLICK_PX;
      if (clicked && this.grabbed) this.event_open(Number(this.grabbed.dataset.act));
    },
    key(event) {
      const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      const factor = { "+": 2, "=": 2, "-": 0.5 }[event.key];
      if (event.ctrlKey || event.metaKey || !(way || factor)) return;
      event.preventDefault();
      if (way) this.panBy(way[0] * KEY_PX, way[1] * KEY_PX);
      else this.zoomBy(factor);
    },
  },
};
</script>
