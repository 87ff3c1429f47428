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
      - section: The method
        contents:
          - introduction/idea.ipynb
          - introduction/walking.ipynb
          - rhythm/coding.ipynb
          - rhythm/landmark.ipynb
          - rhythm/cycles.ipynb
          - rhythm/alignment.ipynb
          - rhythm/states.ipynb
          - mimicking/mimicry.ipynb
          - learning/manifold.ipynb
          - learning/departures.ipynb
          - studies/learning.ipynb
      - section: Your own recordings
        contents:
          - tutorial.ipynb
          - howto.ipynb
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
      - section: Inside the method
        contents:
          - rhythm/period.ipynb
          - rhythm/ward.ipynb
          - rhythm/tracking.ipynb
          - rhythm/gait.ipynb
          - rhythm/joint_coding.ipynb
          - rhythm/synchrony.ipynb
          - rhythm/other_rhythms.ipynb
      - section: Smooth mimicry
        contents:
          - mimicking/smooth.ipynb
          - mimicking/fidelity.ipynb
      - section: Strides
        contents:
          - strides/contacts.ipynb
          - strides/trunk.ipynb
          - strides/events.ipynb
          - strides/gait_phases.ipynb
          - strides/footprints.ipynb
          - strides/path.ipynb
          - strides/steady.ipynb
          - strides/table.ipynb
          - strides/spatiotemporal.ipynb
      - section: Gait measures
        contents:
          - measures/waveforms.ipynb
          - measures/coordination.ipynb
          - measures/regularity.ipynb
          - measures/stability.ipynb
          - measures/reliability.ipynb
          - measures/identity.ipynb
      - section: Comparing walks
        contents:
          - learning/labelling.ipynb
          - learning/setup.ipynb
          - learning/matched_filter.ipynb
          - learning/differences.ipynb
          - learning/episodes.ipynb
          - learning/movement.ipynb
          - learning/comparison.ipynb
          - learning/disparity.ipynb
          - learning/practice.ipynb
      - section: Nonlinear dynamics
        contents:
          - dynamics/series.ipynb
          - dynamics/embedding.ipynb
          - dynamics/lyapunov.ipynb
          - dynamics/wolf.ipynb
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
          - section: The simulator
            contents:
              - simulation/walker.ipynb
              - simulation/motion.ipynb
              - simulation/changes.ipynb
              - simulation/sensors.ipynb
              - simulation/simulate.ipynb
              - simulation/rhythms.ipynb
          - section: Recordings
            contents:
              - recordings/recording.ipynb
              - recordings/amending.ipynb
              - recordings/gaps.ipynb
              - recordings/units.ipynb
              - recordings/upright.ipynb
              - recordings/clipping.ipynb
              - recordings/rests.ipynb
              - recordings/signals.ipynb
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
              - readers/formats/phyphox.ipynb
              - readers/formats/sensor_logger.ipynb
              - readers/formats/physics_toolbox.ipynb
              - readers/formats/xsens.ipynb
              - readers/formats/mvnx.ipynb
              - readers/formats/dot.ipynb
              - readers/formats/shimmer.ipynb
              - readers/formats/apdm.ipynb
              - readers/formats/delsys.ipynb
              - readers/formats/geneactiv.ipynb
              - readers/formats/axivity.ipynb
              - readers/formats/actigraph.ipynb
              - readers/formats/loggers.ipynb
              - readers/formats/c3d.ipynb
              - readers/formats/vicon.ipynb
              - readers/formats/trc.ipynb
              - readers/formats/qualisys.ipynb
              - readers/formats/optitrack.ipynb
              - readers/formats/opensim.ipynb
              - readers/formats/matlab.ipynb
              - readers/formats/parquet.ipynb
              - readers/formats/marea.ipynb
              - readers/formats/wfdb.ipynb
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
