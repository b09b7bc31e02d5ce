<template>
  <div :class="classes" v-html="html" @click="clicked" @change="changed"></div>
</template>

<script>
module.exports = {
  watch: {
    html() {
      this.unseen = this.reveal && this.html;
      const act = document.activeElement.matches("select, input") && document.activeElement.dataset.act;
      if (act) this.$nextTick(() => this.$el.querySelector(`[data-act="${CSS.escape(act)}"]`)?.focus());
    },
  },
  mounted() {
    this.observer = new ResizeObserver(this.resized);
    this.observer.observe(this.$el);
  },
  destroyed() {
    this.observer.disconnect();
  },
  methods: {
    resized() {
      if (!this.$el.clientWidth) return;
      if (this.measured) this.event_width(this.$el.clientWidth);
      if (this.unseen) this.$el.parentElement.scrollIntoView({ block: "nearest" });
      this.unseen = false;
    },
    // The `data-act` of a list or a checkbox is a JSON list, to which the new value is added.
    changed({ target }) {
      const value = target.type === "checkbox" ? target.checked : target.value;
      this.event_act(JSON.stringify([...JSON.parse(target.dataset.act), value]));
    },
    clicked(event) {
      const target = event.target.closest("[data-act]:not(select, input)");
      // By the second click of a double click, another button may stand under the pointer.
      if (target && event.detail < 2) {
        // The button is about to be replaced, and the keyboard should not start again from the top.
        if (target === document.activeElement) {
          this.$el.tabIndex = -1;
          this.$el.focus();
        }
        this.event_act(target.dataset.act);
      }
    },
  },
};
</script>
