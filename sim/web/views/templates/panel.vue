<template>
  <div :class="classes" v-html="html" @click="clicked"></div>
</template>

<script>
module.exports = {
  watch: {
    html() {
      this.unseen = this.reveal && this.html;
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
