project:
  type: website
  output-dir: _docs
  resources: [plotly.min.js, images/*.png]

format:
  html:
    theme: default
    toc: true
    css: styles.css
    html-math-method: katex

website:
  title: gaitbook
  search: true
  page-navigation: true
  sidebar:
    style: docked
    collapse-level: 1
    contents:
      - index.ipynb
      - section: Recordings
        contents:
          - recordings/recording.ipynb
          - recordings/walker.ipynb
          - recordings/simulate.ipynb
          - recordings/reading.ipynb
          - recordings/datasets.ipynb
      - section: Cycles and states
        contents:
          - rhythm/period.ipynb
          - rhythm/ward.ipynb
          - rhythm/coding.ipynb
          - rhythm/landmark.ipynb
          - rhythm/tracking.ipynb
          - rhythm/cycles.ipynb
          - rhythm/alignment.ipynb
          - rhythm/states.ipynb
          - rhythm/gait.ipynb
          - rhythm/typical.ipynb
          - rhythm/synchrony.ipynb
          - rhythm/jointly.ipynb
          - rhythm/other.ipynb
          - rhythm/drift.ipynb
      - section: Mimicking and change
        contents:
          - mimicking/branches.ipynb
          - mimicking/mimicry.ipynb
          - mimicking/paper.ipynb
          - mimicking/smooth.ipynb
          - mimicking/fidelity.ipynb
          - mimicking/labelling.ipynb
          - mimicking/departures.ipynb
          - mimicking/comparison.ipynb
          - mimicking/manifold.ipynb
          - mimicking/disparity.ipynb
          - mimicking/people.ipynb
      - section: Strides
        contents:
          - strides/contact.ipynb
          - strides/events.ipynb
          - strides/spatiotemporal.ipynb
          - strides/waveforms.ipynb
          - strides/coordination.ipynb
          - strides/reliability.ipynb
          - strides/identity.ipynb
      - section: Dynamics
        contents:
          - dynamics/series.ipynb
          - dynamics/embedding.ipynb
          - dynamics/lyapunov.ipynb
          - dynamics/hurst.ipynb
          - dynamics/entropy.ipynb
          - dynamics/dimensionality.ipynb
          - dynamics/variability.ipynb
      - section: Force
        contents:
          - forces/theory.ipynb
          - forces/training.ipynb
          - forces/reconstruction.ipynb
          - forces/figures.ipynb
      - section: Workflow
        contents:
          - workflow/model.ipynb
          - workflow/store.ipynb
          - workflow/profile.ipynb
          - workflow/batch.ipynb
          - workflow/cli.ipynb
      - section: Widgets
        contents:
          - widgets/chooser.ipynb
          - widgets/grouper.ipynb
          - widgets/explorer.ipynb
          - widgets/play.ipynb
      - section: Course
        contents:
          - course/teachers.ipynb
          - course/01_seeing.ipynb
          - course/02_cycles.ipynb
          - course/03_states.ipynb
          - course/04_mimicking.ipynb
          - course/05_change.ipynb
          - course/06_expert.ipynb
          - course/07_variability.ipynb
          - course/08_force.ipynb
          - course/09_project.ipynb
          - course/extending.ipynb
      - section: Studies
        contents:
          - studies/mimicking.ipynb
          - studies/marea.ipynb
          - studies/heartbeat.ipynb
          - studies/gaitprint.ipynb
          - studies/complexity.ipynb
          - studies/force.ipynb
      - section: Reference
        contents:
          - reference/api.ipynb
          - reference/formats.ipynb
          - reference/limits.ipynb
          - reference/glossary.ipynb
          - reference/validation.ipynb
          - reference/benchmarks.ipynb
      - section: Inside the readers
        contents:
          - recordings/sources.ipynb
          - recordings/layout.ipynb
          - recordings/tables.ipynb
          - recordings/naming.ipynb
          - recordings/columns.ipynb
          - recordings/clock.ipynb
          - recordings/gaps.ipynb
          - recordings/units.ipynb
          - recordings/stretching.ipynb
          - recordings/xsens.ipynb
          - recordings/mvnx.ipynb
          - recordings/marea.ipynb
          - recordings/c3d.ipynb
          - recordings/wfdb.ipynb
      - section: Behind the scenes
        contents:
          - foundations/errors.ipynb
          - foundations/figures.ipynb
          - foundations/files.ipynb
          - foundations/archive.ipynb
          - workflow/report.ipynb
          - workflow/findings.ipynb
          - workflow/coaching.ipynb
          - workflow/cohort.ipynb
          - workflow/checks.ipynb
          - workflow/handout.ipynb
          - widgets/canvas.ipynb
