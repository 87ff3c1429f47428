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
      - tutorial.ipynb
      - howto.ipynb
      - section: Gait, and a simulated walker
        contents:
          - simulation/gait.ipynb
          - simulation/walker.ipynb
          - simulation/motion.ipynb
          - simulation/changes.ipynb
          - simulation/sensors.ipynb
          - simulation/simulate.ipynb
          - simulation/rhythms.ipynb
      - section: Sensors
        contents:
          - sensors/units.ipynb
          - sensors/samples.ipynb
          - sensors/clocks.ipynb
          - sensors/strapdown.ipynb
          - sensors/calibration.ipynb
          - sensors/consistency.ipynb
          - sensors/checked.ipynb
      - section: Activity
        contents:
          - activity/steps.ipynb
          - activity/periodicity.ipynb
          - activity/recognition.ipynb
          - activity/cadence.ipynb
          - activity/bouts.ipynb
          - activity/activities.ipynb
      - section: Cycles and states
        contents:
          - rhythm/period.ipynb
          - rhythm/ward.ipynb
          - rhythm/coding.ipynb
          - rhythm/landmark.ipynb
          - rhythm/tracking.ipynb
          - rhythm/borders.ipynb
          - rhythm/cycles.ipynb
          - rhythm/checking.ipynb
          - rhythm/segmentation.ipynb
          - rhythm/alignment.ipynb
          - rhythm/grouping.ipynb
          - rhythm/states.ipynb
          - rhythm/gait.ipynb
          - rhythm/repeatable.ipynb
          - rhythm/typical.ipynb
          - rhythm/synchrony.ipynb
          - rhythm/jointly.ipynb
          - rhythm/other.ipynb
          - rhythm/drift.ipynb
      - section: Mimicking
        contents:
          - mimicking/branches.ipynb
          - mimicking/mimicry.ipynb
          - mimicking/paper.ipynb
          - mimicking/registration.ipynb
          - mimicking/order.ipynb
          - mimicking/smooth.ipynb
          - mimicking/fidelity.ipynb
      - section: Strides
        contents:
          - strides/contact.ipynb
          - strides/sources.ipynb
          - strides/trunk.ipynb
          - strides/moments.ipynb
          - strides/marked.ipynb
          - strides/fallback.ipynb
          - strides/events.ipynb
          - strides/footprints.ipynb
          - strides/path.ipynb
          - strides/steady.ipynb
          - strides/table.ipynb
          - strides/spatiotemporal.ipynb
          - strides/waveforms.ipynb
          - strides/coordination.ipynb
          - strides/reliability.ipynb
          - strides/identity.ipynb
      - section: Learning from change
        contents:
          - learning/labelling.ipynb
          - learning/labelled.ipynb
          - learning/setup.ipynb
          - learning/manifold.ipynb
          - learning/departures.ipynb
          - learning/alarms.ipynb
          - learning/phases.ipynb
          - learning/differences.ipynb
          - learning/words.ipynb
          - learning/episodes.ipynb
          - learning/movement.ipynb
          - learning/scoring.ipynb
          - learning/passing.ipynb
          - learning/slips.ipynb
          - learning/tempo.ipynb
          - learning/comparison.ipynb
          - learning/disparity.ipynb
          - learning/practice.ipynb
          - learning/people.ipynb
      - section: Dynamics
        contents:
          - dynamics/series.ipynb
          - dynamics/embedding.ipynb
          - dynamics/lyapunov.ipynb
          - dynamics/wolf.ipynb
          - strides/stability.ipynb
          - strides/regularity.ipynb
          - dynamics/hurst.ipynb
          - dynamics/entropy.ipynb
          - dynamics/dimensionality.ipynb
          - dynamics/variability.ipynb
      - section: Force
        contents:
          - forces/theory.ipynb
          - forces/training.ipynb
          - forces/model.ipynb
          - forces/reconstruction.ipynb
      - section: Course
        contents:
          - course/teachers.ipynb
          - course/01_seeing.ipynb
          - course/02_cycles.ipynb
          - course/03_states.ipynb
          - course/04_mimicking.ipynb
          - course/05_change.ipynb
          - course/06_learning.ipynb
          - course/07_variability.ipynb
          - course/08_force.ipynb
          - course/09_project.ipynb
          - course/extending.ipynb
      - section: Studies
        contents:
          - studies/activities.ipynb
          - studies/mimicking.ipynb
          - studies/learning.ipynb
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
          - reference/citing.ipynb
          - reference/glossary.ipynb
          - reference/validation.ipynb
          - reference/benchmarks.ipynb
      - section: Appendix
        contents:
          - section: Recordings
            contents:
              - recordings/recording.ipynb
              - recordings/amending.ipynb
              - recordings/gaps.ipynb
              - recordings/units.ipynb
              - recordings/upright.ipynb
              - recordings/clipping.ipynb
              - recordings/rests.ipynb
              - recordings/smoothing.ipynb
              - recordings/stretching.ipynb
              - recordings/noise.ipynb
          - section: Reading files
            contents:
              - readers/reading.ipynb
              - readers/datasets.ipynb
              - readers/published.ipynb
              - readers/format.ipynb
              - readers/recognising.ipynb
              - readers/folders.ipynb
              - readers/sources.ipynb
              - readers/isolated.ipynb
              - readers/workbooks.ipynb
              - readers/layout.ipynb
              - readers/tables.ipynb
              - readers/naming.ipynb
              - readers/columns.ipynb
              - readers/clock.ipynb
              - readers/arrival.ipynb
              - readers/joining.ipynb
              - readers/placing.ipynb
              - readers/laboratory.ipynb
          - section: Formats
            contents:
              - readers/phyphox.ipynb
              - readers/sensor_logger.ipynb
              - readers/physics_toolbox.ipynb
              - readers/xsens.ipynb
              - readers/mvnx.ipynb
              - readers/dot.ipynb
              - readers/shimmer.ipynb
              - readers/apdm.ipynb
              - readers/delsys.ipynb
              - readers/geneactiv.ipynb
              - readers/axivity.ipynb
              - readers/actigraph.ipynb
              - readers/loggers.ipynb
              - readers/c3d.ipynb
              - readers/vicon.ipynb
              - readers/trc.ipynb
              - readers/qualisys.ipynb
              - readers/optitrack.ipynb
              - readers/opensim.ipynb
              - readers/matlab.ipynb
              - readers/parquet.ipynb
              - readers/marea.ipynb
              - readers/wfdb.ipynb
          - section: Workflow
            contents:
              - workflow/model.ipynb
              - workflow/check.ipynb
              - workflow/day.ipynb
              - workflow/methods.ipynb
              - workflow/store.ipynb
              - workflow/profile.ipynb
          - section: Reports
            contents:
              - reports/report.ipynb
              - reports/folder.ipynb
              - reports/timeline.ipynb
              - reports/findings.ipynb
              - reports/coaching.ipynb
              - reports/cohort.ipynb
          - section: Commands
            contents:
              - commands/batch.ipynb
              - commands/trials.ipynb
              - commands/workers.ipynb
              - commands/ledger.ipynb
              - commands/cli.ipynb
          - section: Widgets
            contents:
              - widgets/chooser.ipynb
              - widgets/grouper.ipynb
              - widgets/explorer.ipynb
              - widgets/play.ipynb
              - widgets/canvas.ipynb
              - widgets/calling.ipynb
          - section: Classroom
            contents:
              - classroom/handout.ipynb
              - classroom/assignments.ipynb
              - classroom/real.ipynb
              - classroom/pictures.ipynb
              - classroom/checks.ipynb
              - classroom/feedback.ipynb
              - classroom/answers_cycles.ipynb
              - classroom/answers_changes.ipynb
              - classroom/answers_measures.ipynb
              - classroom/answers_earlier.ipynb
          - section: Foundations
            contents:
              - foundations/errors.ipynb
              - foundations/findings.ipynb
              - foundations/figures.ipynb
              - foundations/summaries.ipynb
              - foundations/files.ipynb
              - foundations/memory.ipynb
              - foundations/remembering.ipynb
              - foundations/neighbours.ipynb
              - foundations/archive.ipynb
              - foundations/moved.ipynb
