<template>
  <div :class="classes" v-html="html" @click="clicked"></div>
</template>

<script>
module.exports = {
  watch: {
    html() {
      if (this.reveal) this.$nextTick(() => this.$el.parentElement.scrollIntoView({ block: "nearest" }));
    },
  },
  mounted() {
    if (this.measured) {
      this.observer = new ResizeObserver(() => this.$el.clientWidth && this.event_width(this.$el.clientWidth));
      this.observer.observe(this.$el);
    }
  },
  destroyed() {
    this.observer?.disconnect();
  },
  methods: {
    clicked(event) {
      const target = event.target.closest("[data-act]");
      if (target) {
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
