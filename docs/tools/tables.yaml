# The tables of docs/studies.md. A cell holds the scores that its table's `all`, its row and its column choose together.
#
#   scenario, variant, metric, method   A name, a pattern with *, or a list. Of several methods, the best score in each case counts.
#   over                                Divide by the best score of these rivals in each case.
#   reduce                              Over the cases: mean (the default), least, most, range, size or largest (of absolute
#                                       values), or geometric (a mean in which each scenario counts once).
#   as                                  % (the default), error for two digits, or a format such as .2f.
# A table that is `fair` has only the replicates that all the methods of a case have run, and of a sweep only the rivals' best window.
# A table that is `printed` is copied from that file, which holds the output of a command.
drives: {printed: drives.md}
ablation: {printed: ablation.md}
strangers: {printed: strangers.md}
speed: {printed: speed.md}
accuracy:
  profile: tuned
  fair: true
  corner: Case
  all: {method: auto, reduce: range}
  rows:
    "`propagation`": {scenario: propagation}
    "`window_sweep`, at the rivals' best window": {scenario: window_sweep}
    "`poincare_tracking`, 4 variants": {scenario: poincare_tracking}
    "`poincare_direction`": {scenario: poincare_direction}
    "`poincare_function`": {scenario: poincare_function}
    "`network4`": {scenario: network4}
    "`rough_schedules`: Ornstein–Uhlenbeck": {variant: ou}
    telegraph: {variant: telegraph}
    bursts: {variant: bursts}
    chirp: {variant: chirp}
    sawtooth: {variant: sawtooth}
    "Constant parameters: `stationary`": {scenario: stationary}
    "`shear`, `pulses` and `delay`": {scenario: [shear, pulses, delay], variant: [isochron, angle, broad, sharp, short, long, reversed]}
  columns:
    Strength RMSE of `auto` (rad/s): {metric: strength_rmse, as: error}
    Over the best rival's: {metric: strength_rmse, over: "*", as: .2f}
    Frequency RMSE (Hz): {metric: frequency_rmse, as: error}
    Over the best rival's frequency RMSE: {metric: frequency_rmse, over: "*", as: .2f}
headline:
  profile: tuned
  fair: true
  corner: Where parameters change, the error of `auto` over that of
  all:
    scenario: &varying [propagation, window_sweep, "poincare_*", network4, rough_schedules]
    method: auto
    as: .2f
  rows:
    "**The best rival, tuned**": {over: [paper*, covariance*, differences*, lasso*, none, full]}
    The published rules, with the noise floor taken out: {over: ["*_debiased"]}
    The published rules as printed: {over: [paper, covariance]}
  columns: &ratios
    "Strength: geometric mean": {metric: strength_rmse, reduce: geometric}
    "Strength: worst case": {metric: strength_rmse, reduce: most}
    "Frequency: geometric mean": {metric: frequency_rmse, reduce: geometric}
    "Frequency: worst case": {metric: frequency_rmse, reduce: most}
peers:
  profile: peers
  corner: Strength RMSE (rad/s)
  all: {metric: strength_rmse, as: error}
  rows:
    "`propagation`": {scenario: propagation}
    "`window_sweep`": {scenario: window_sweep}
    "`poincare_tracking`, weak": {scenario: poincare_tracking}
    "`poincare_direction`": {scenario: poincare_direction}
    "`poincare_function`": {scenario: poincare_function}
    "`rough_schedules`, mean": {scenario: rough_schedules}
    From cosines, mean: {scenario: signals_strength}
  columns:
    "`auto`": {method: auto}
    DynaBayes: {method: dynabayes}
    DynaBayes, tuned: {method: dynabayes_tuned}
    PySINDy: {method: pysindy}
    PySINDy, tuned: {method: pysindy_tuned}
    DAMOCO: {method: damoco}
    DAMOCO, tuned: {method: damoco_tuned}
peers_headline:
  profile: peers
  corner: Where parameters change, the error of `auto` over that of
  all: {scenario: *varying, method: auto, as: .2f}
  rows:
    The best peer, tuned: {over: [dynabayes*, pysindy*, damoco*]}
  columns: *ratios
peer_tests:
  profile: peers
  corner: ""
  rows:
    "[Beyond the phase model](#beyond-the-phase-model): the direction has the right sign":
      {scenario: &beyond [shear, rossler, pulses, delay, coloured_noise], metric: direction_sign}
    A real link is significant: {scenario: *beyond, metric: link_test_power}
    An absent link is significant: {scenario: *beyond, metric: link_test_false_positives}
    "Under mixing: a real link is found, with no flag": {scenario: signals_mixing, metric: unflagged_power}
    An absent link is found, with no flag: {scenario: signals_mixing, metric: unflagged_false_positives}
    F1 on the four networks: {scenario: "network*", metric: topology_f1, reduce: range, as: .2f}
  columns:
    "`auto`": {method: auto}
    Granger: {method: granger}
    Phase transfer entropy: {method: pte}
    Phase slope index: {method: phase_slope}
    DAMOCO: {method: damoco*}
coverage:
  profile: paper
  corner: Coverage of 95% intervals
  all: {method: auto, reduce: range}
  rows:
    "`auto`: `stationary`": {scenario: stationary}
    "`noise_sweep`": {scenario: noise_sweep}
    "`propagation`": {scenario: propagation}
    "`window_sweep`": {scenario: window_sweep}
    "`poincare_tracking`": {scenario: poincare_tracking}
    "`poincare_direction`": {scenario: poincare_direction}
    "`poincare_function`": {scenario: poincare_function}
    "`rough_schedules`": {scenario: rough_schedules}
    "`network4`": {scenario: network4}
    "`phase_pair`": {scenario: phase_pair}
    "Each window alone: `stationary`": {scenario: stationary, method: none}
    "The `paper` rule: `poincare_tracking`": {scenario: poincare_tracking, method: paper}
  columns:
    Frequency: {metric: frequency_coverage}
    The model's constant: {metric: constant_coverage}
    Strength: {metric: strength_coverage}
    Largest coefficient: {metric: coefficient_coverage}
    Direction: {metric: direction_coverage}
sync_plane:
  profile: paper
  corner: "`sync_plane`, 1000 pairs"
  all: {scenario: sync_plane, as: .3f}
  rows:
    The Adler fit, whose model is exact here: {method: adler}
    p_sync, `auto`: {method: auto}
    p_sync, `paper`: {method: paper}
    Coherence: {method: coherence}
    Conditional probability: {method: conditional}
    Schelter's test: {method: schelter}
    Entropy: {method: entropy}
    Slip counter: {method: slips}
  columns:
    AUC: {metric: sync_auc}
    Accuracy at its own threshold: {metric: sync_accuracy}
    At the best threshold: {metric: sync_best_accuracy}
indices:
  profile: indices
  corner: ""
  rows:
    "`auto`": {method: auto}
    PLV: {method: plv}
    PPC: {method: ppc}
    PLI: {method: pli}
    wPLI of phases: {method: wpli}
    Wavelet coherence: {method: wavelet_coherence}
    Wavelet wPLI: {method: wavelet_wpli}
    Conditional information: {method: cmi}
    Evolution map: {method: evolution_map}
  columns:
    "Locked or not: AUC": {scenario: sync_plane, metric: sync_auc, as: .2f}
    Uncoupled, called locked: {scenario: uncoupled, metric: sync_false_alarms, reduce: most}
    Uncoupled, called linked: {scenario: uncoupled, metric: link_test_false_positives, reduce: most}
    Mixed, called linked: {scenario: signals_mixing, variant: "*none*", metric: unflagged_false_positives}
    Link found under 10% mixing: {scenario: signals_mixing, variant: "*both 10%", metric: unflagged_power}
    under 50%: {scenario: signals_mixing, variant: "*both 50%", metric: unflagged_power}
    Error of the direction: {scenario: poincare_direction, metric: direction_rmse, as: .2f}
sync_beyond:
  profile: paper
  corner: Accuracy of the verdict
  all: {metric: sync_accuracy, as: .3f}
  rows:
    "`sync_beyond`, 200 pairs each: a second harmonic": {scenario: sync_beyond, variant: harmonics}
    a detuning that wanders: {scenario: sync_beyond, variant: wandering}
    pulses at 1:2: {variant: pulses_1_2}
    pulses at 1:3: {variant: pulses_1_3}
    "`phase_pair` at E = 2, just outside the tongue, 20 records": {variant: printed_outside}
    "`van_der_pol`: driven": {scenario: van_der_pol, variant: driven}
    with four times the measurement noise: {variant: noisy_converter}
    its control: {scenario: van_der_pol, variant: control}
    Uncoupled, at nearly equal frequencies: {scenario: uncoupled, variant: nearly_equal}
  columns:
    "`auto`": {method: auto}
    "`paper`": {method: paper}
    The Adler fit: {method: adler}
    The same at its best window: {method: adler_tuned}
    Coherence: {method: coherence}
networks:
  profile: paper
  corner: F1
  all: {as: .3f}
  rows:
    "`network3`": {scenario: network3, metric: topology_f1}
    "`network4`": {scenario: network4, metric: topology_f1}
    "`network_random`, N = 100": {variant: N=100, metric: topology_f1}
    rewiring: {variant: rewiring, metric: topology_f1}
    hard, 12 replicates: {scenario: network_hard, metric: topology_f1}
    its AUROC: {scenario: network_hard, metric: topology_auroc}
    "`network_synchronized`: partly": {variant: partly, metric: topology_f1}
    fully: {variant: fully, metric: topology_f1}
    False links among those found, worst case: {metric: topology_fdr, reduce: most, as: "%"}
  columns:
    "`auto`": {method: auto}
    Phase differences: {method: differences}
    LASSO: {method: lasso}
    LASSO at its best penalty: {method: lasso_links}
    Circle map: {method: circle_map}
    Pair by pair: {method: pair_by_pair}
    Coherence: {method: coherence_links}
levels:
  profile: paper
  corner: A 5% test fires on an absent link in
  all: {reduce: range}
  rows:
    An uncoupled pair: {scenario: uncoupled, variant: different, metric: &fires link_test_false_positives}
    with correlated noise: {scenario: uncoupled, variant: correlated_noise, metric: *fires}
    at nearly equal frequencies: {scenario: uncoupled, variant: nearly_equal, metric: *fires}
    The random networks: {scenario: [network_random, network_hard], metric: *fires}
    Coloured noise: {scenario: coloured_noise, metric: *fires}
    Rössler oscillators: {scenario: rossler, metric: *fires}
    A pair under a hidden driver: {scenario: hidden_driver, variant: close, metric: *fires}
    The same, with no flag: {scenario: hidden_driver, variant: close, metric: unflagged_false_positives}
  columns:
    "`auto`": {method: auto}
    "`paper`": {method: paper}
    Phase differences: {method: differences}
beyond:
  profile: paper
  corner: "`auto` on"
  all: {method: auto, reduce: range}
  rows:
    Shear, from the true phase: {scenario: shear, variant: isochron}
    from the plain angle: {scenario: shear, variant: [angle, reversed]}
    Rössler oscillators: {scenario: rossler, variant: [driven, reversed]}
    Broad pulses: {scenario: pulses, variant: [broad, reversed]}
    Sharp pulses: {scenario: pulses, variant: sharp}
    Delay: {scenario: delay, variant: [short, long, reversed]}
    Coloured noise: {scenario: coloured_noise, variant: [short, long, reversed]}
  columns:
    A real link is found: {metric: link_test_power}
    The direction is right: {metric: direction_sign}
    Strength RMSE (rad/s): {metric: strength_rmse, as: error}
    Its interval covers: {metric: strength_coverage}
    That of the frequency covers: {metric: frequency_coverage}
states:
  profile: textbook
  corner: "`infer_states` on"
  all: {scenario: "variables*", method: auto, variant: "*,states"}
  rows: &families
    Van der Pol, μ = 0.2: {variant: "weak van der Pol,*"}
    μ = 1: {variant: "van der Pol,*"}
    μ = 4: {variant: "relaxation,*"}
    FitzHugh–Nagumo: {variant: "FitzHugh*"}
    Morris–Lecar II: {variant: "Morris-Lecar II,*"}
    Brusselator: {variant: "Brusselator,*"}
    Stuart–Landau: {variant: "Stuart*"}
    Morris–Lecar I: {variant: "Morris-Lecar I,*"}
    Hodgkin–Huxley: {variant: "Hodgkin*"}
    Goodwin: {variant: "Goodwin,*"}
  columns:
    Bias of the strength: {metric: relative_bias, as: .1%}
    Its RMSE: {metric: relative_rmse}
    Coverage: {metric: relative_coverage}
    Correlation of the function: {metric: function_correlation, as: .2f}
    Power: {metric: link_test_power}
    False links: {metric: link_test_false_positives}
variable:
  profile: textbook
  corner: "`infer_signals` on"
  all: {scenario: "variables*", method: auto, variant: "*,variable"}
  rows: *families
  columns:
    Bias of the strength: {metric: relative_bias, reduce: range, as: .0%}
    Covered or flagged: {metric: apparent_honest}
    RMSE of the slow strength: {metric: slow_rmse, variant: "*,close,*"}
    Its coverage: {metric: slow_interval_coverage, variant: "*,close,*"}
    Power: {metric: link_test_power}
    False links: {metric: link_test_false_positives}
textbook:
  profile: textbook
  corner: "`auto`, from"
  all: {scenario: "limit_cycles*", method: auto}
  rows:
    The true phases: {variant: "*,phases"}
    A curved sensor: {variant: "*,sensor"}
    Spikes: {variant: "*,spikes"}
  columns:
    Bias of the strength: {metric: relative_bias, as: .1%}
    Covered or flagged: {metric: apparent_honest}
    Correlation of the function: {metric: function_correlation, as: .2f}
    Power: {metric: link_test_power}
    False links: {metric: link_test_false_positives}
    Right on locking: {metric: sync_accuracy}
held_out_courses:
  profile: textbook
  corner: Held-out course
  all: {scenario: courses_held_out, method: auto, as: .2f}
  rows:
    Jumps that fade: {variant: shots}
    Flicker: {variant: flicker}
  columns:
    Strength RMSE of `auto` over that of the tuned regression on phase differences: {metric: strength_rmse, over: "*"}
    The same for the frequency: {metric: frequency_rmse, over: "*"}
    Coverage of the strength: {metric: strength_coverage, as: "%"}
best:
  profile: textbook
  corner: RMSE
  all: {method: auto}
  rows:
    Constant parameters, weak noise: {scenario: stationary, variant: weak}
    strong noise: {scenario: stationary, variant: strong}
    An Ornstein–Uhlenbeck course: {variant: ou}
  columns:
    Best possible strength (rad/s): {metric: best_strength, as: error}
    "`auto` over that": {metric: best_strength_ratio, as: .2f}
    Best possible frequency (Hz): {metric: best_frequency, as: error}
    over that: {metric: best_frequency_ratio, as: .2f}
channels:
  profile: signals
  corner: 64 channels
  all: {scenario: network_signals, method: auto}
  rows:
    No mixing: {variant: clean}
    10% of each neighbour: {variant: 10% mixing}
    30%: {variant: 30% mixing}
  columns:
    F1: {metric: topology_f1, as: .2f}
    Real links found with no flag: {metric: unflagged_power}
    Absent links found with no flag: {metric: unflagged_false_positives, as: .2%}
varied:
  profile: textbook
  corner: F1 with varied links
  all: {metric: topology_f1, as: .2f}
  rows:
    10 and 30 oscillators: {variant: "varied N=?0", reduce: range}
    100: {variant: varied N=100}
    rewiring: {variant: varied rewiring}
    hard: {variant: varied hard}
    synchronized: {scenario: network_synchronized}
  columns:
    "`auto`": {method: auto}
    Phase differences: {method: differences}
    LASSO: {method: lasso}
    Circle map: {method: circle_map}
rhythms:
  profile: rhythms
  corner: Cycles
  all: {scenario: rhythms, method: rhythm_search, as: .1%}
  rows:
    400: {variant: "*,400 *"}
    100: {variant: "*,100 *"}
    15: {variant: ["*,15 steady", "*,15 drift"]}
    15, with a rate that doubles: {variant: "*,15 doubling"}
    5: {variant: "*,5 *"}
    "**All**": {}
    Band-limited noise alone: {variant: "noise,*"}
  columns:
    Right: {metric: rhythm_right}
    Wrong, with a warning: {metric: rhythm_wrong_with_warning}
    Wrong, with none: {metric: rhythm_silently_wrong}
    Refused: {metric: rhythm_refused}
    Autocorrelation is right: {metric: rhythm_right, method: autocorrelation}
    The spectrum's peak is right: {metric: rhythm_right, method: spectral_peak}
signal_strength:
  profile: signals
  corner: Method
  all: {scenario: signals_strength}
  rows:
    "`auto`": {method: auto}
    from cosines: {method: auto, variant: "*,cosine"}
    from skewed waveforms: {method: auto, variant: "*,skewed"}
    from Poincaré oscillators: {method: auto, variant: "*,poincare"}
    Hilbert: {method: hilbert_best}
    Extended Hilbert: {method: extended_best}
    Wavelet: {method: wavelet_best}
  columns:
    Relative RMSE: {metric: relative_rmse}
    Mean size of the bias: {metric: relative_bias, reduce: size}
    Its worst cell: {metric: relative_bias, reduce: largest}
    Coverage: {metric: strength_coverage}
    An absent link is significant: {metric: link_test_false_positives}
    In the worst cell: {metric: link_test_false_positives, reduce: most}
signal_tracking:
  profile: signals
  corner: RMSE of a varying strength (rad/s)
  all: {scenario: signals_tracking, metric: strength_rmse, as: error, reduce: range}
  rows:
    True phases: {variant: "*,phases"}
    Cosines and skewed waveforms: {variant: ["*,cosine", "*,skewed"]}
  columns:
    "`auto`": {method: auto}
    Hilbert: {method: hilbert_best}
    Extended Hilbert: {method: extended_best}
    Wavelet: {method: wavelet_best}
signal_null:
  profile: signals
  corner: Data
  all: {method: auto}
  rows:
    Limit cycles, 15 cycles long: {variant: "15,cycle,*"}
    Band-limited noise, 15: {variant: "15,noise,*"}
    Events, 15: {variant: "15,events,*"}
    Limit cycles, 100 cycles long: {variant: "100,cycle,*"}
    Band-limited noise, 100: {variant: "100,noise,*"}
    Events, 100: {variant: "100,events,*"}
    Limit cycles, 1000 cycles long: {variant: "1000,cycle,*"}
    Band-limited noise, 1000: {variant: "1000,noise,*"}
    Events, 1000: {variant: "1000,events,*"}
    All of them, by the two-step chain: {scenario: "signals_null*", method: wavelet_auto}
  columns:
    Fires on an uncoupled pair: {variant: "*,none", metric: link_test_false_positives, reduce: most}
    Fires on the absent link back: {variant: "*,one_way", metric: link_test_false_positives, reduce: most}
    Power at a detuning of 3%: {variant: "*,3%,*", metric: link_test_power, reduce: range}
    30%: {variant: "*,30%,*", metric: link_test_power, reduce: range}
    300%: {variant: "*,300%,*", metric: link_test_power, reduce: range}
signal_mixing:
  profile: signals
  corner: Significant, and not flagged `crosstalk`
  all: {scenario: signals_mixing, reduce: range}
  rows:
    No coupling: {variant: "*,none,*", metric: unflagged_false_positives}
    A real link between cosines: {variant: ["cosine,*,one_way,?0%", "cosine,*,one_way,both 10%"], metric: unflagged_power}
    The same, with 50% mixing both ways: {variant: "cosine,*,one_way,both 50%", metric: unflagged_power}
    A real link between band-limited noises: {variant: "noise,*", metric: unflagged_power}
  columns: &chains
    "`auto`": {method: auto}
    The two-step chain: {method: wavelet_auto}
lifelike:
  profile: lifelike
  corner: World
  all: {method: auto}
  rows:
    Noise in bouts: {variant: "bouts,*"}
    Irregular breathing: {variant: "breathing,*"}
    Chaotic cycles: {variant: "chaotic,*"}
    Alternating cycles: {variant: "alternating,*"}
    A shared tempo: {variant: "tempo,*"}
    A washout: {variant: "washout,*"}
    "The worst, by the two-step chain": {method: wavelet_auto, reduce: most, variant: "*,none"}
    "The worst, by phase differences": {method: differences, reduce: most, variant: "*,none"}
  columns:
    False in windows at 5%: {variant: "*,none", metric: level_windows}
    at 1%: {variant: "*,none", metric: level_windows_strict}
    In records at 5%: {variant: "*,none", metric: level_records}
    and at 1%: {variant: "*,none", metric: level_records_strict}
    Back along a real link, in records at 5%: {variant: "*,one_way", metric: level_records}
    Power in windows: {metric: level_power}
    in records: {metric: level_record_power}
heart:
  profile: signals
  corner: "`cardiorespiratory`, 10 replicates"
  all: {scenario: cardiorespiratory}
  rows:
    "Breathing drives: the direction is significant and right": {variant: default, metric: direction_claim_right}
    "The heart drives: the same": {variant: reversed, metric: direction_claim_right}
    "From true phases, where breathing drives": {variant: default_phases, metric: direction_claim_right}
    "From true phases, where the heart drives": {variant: reversed_phases, metric: direction_claim_right}
    A wrong direction is claimed: {variant: [default, reversed], metric: direction_claim_wrong}
    "No coupling: a direction is claimed": {variant: uncoupled, metric: direction_test_false_positives}
    "Breathing drives: the absent link back is significant": {variant: default, metric: link_test_false_positives}
    "Breathing drives: the state of locking is right": {variant: default, metric: sync_state}
  columns: *chains
gains:
  profile: experiments
  corner: System
  all: {method: auto}
  rows:
    A leader and a follower, 1000 cycles: {scenario: locked_gains, variant: ["follower,[cs]*", "reversed,[cs]*"]}
    The same, 200 cycles: {scenario: "*_gains", variant: "short,[cs]*"}
    Gains of 0.3 and 0.6 both ways: {variant: "mutual,[cs]*"}
    A chain of three: {variant: "chain,[cs]*"}
    Uncoupled, at one rate: {scenario: locked_gains, variant: "uncoupled,[cs]*"}
    One oscillator, and a sensor that is 0.9 cycles late: {variant: "echo,[cs]*"}
    A leader and a follower from events, 1000 cycles: {variant: ["follower,events", "reversed,events"]}
    The same from events, 200 cycles: {variant: "short,events"}
    All systems from true phases: {scenario: locked_gains, variant: "*,phases"}
  columns:
    Gain within 20%: {metric: gain_within}
    Its interval covers: {metric: gain_coverage}
    A follower is found: {metric: gain_power}
    A leader is said to follow: {metric: gain_false_positives}
    "Circle map: within 20%": {metric: gain_within, method: &circle circle_map_hilbert}
    covers: {metric: gain_coverage, method: *circle}
    a leader follows: {metric: gain_false_positives, method: *circle}
experiments:
  profile: experiments
  corner: Test
  rows:
    "A drive's locking is `supported`, 200 cycles": {scenario: known_drive, variant: "*,200", metric: "sync_*", method: auto}
    The same, 8 cycles: {scenario: known_drive, variant: "*,8", metric: "sync_*", method: auto}
    A drive's link, far from its rate, 200 cycles: {scenario: known_drive, variant: ["far*,200", "pulls,*,200"], metric: "link_*", method: auto}
    The same, 8 cycles of it: {scenario: known_drive, variant: ["far*,8", "pulls,*,8"], metric: "link_*", method: auto}
    A leader's gain, 200 replicates of 200 cycles: {scenario: short_gains, method: auto}
    A link in 100 trials of 10 cycles: {scenario: trials, variant: "[!w]*", method: trials}
    "Control: the same trials end to end": {scenario: trials, variant: "[!w]*", method: auto}
    A link within one channel: {scenario: one_channel, metric: "link_*", method: one_channel}
    "Control: two filters": {scenario: one_channel, metric: "link_*", method: two_filters}
    A harmonic is `supported` as locked: {scenario: one_channel, metric: "sync_*", method: one_channel}
    A link in a group of 8: {scenario: groups, metric: "link_*", method: group}
    A difference between two conditions: {scenario: groups, metric: "difference_*", method: group}
    "Control: a t test on pooled windows": {scenario: groups, metric: "difference_*", method: pooled_windows}
  columns:
    Fires with nothing to find: {metric: &nothing ["*_false_positives", sync_false_support]}
    In its worst cell: {metric: *nothing, reduce: most}
    Power: {metric: ["*_power", sync_supported], reduce: range}
trials:
  profile: experiments
  corner: The strength from
  rows:
    One record of 1000 cycles: {scenario: trials, variant: "whole,*", method: trials}
    100 trials of 10 cycles: {scenario: trials, variant: ["trials,*", "reversed,*"], method: trials}
    The same under an evoked response: {scenario: trials, variant: "evoked,*", method: trials}
    Two rhythms of one channel: {scenario: one_channel, method: one_channel}
    The same by two filters: {scenario: one_channel, method: two_filters}
  columns:
    Within 15% of the truth: {metric: relative_within, reduce: range}
    Largest bias: {metric: relative_bias, reduce: largest}
twins_right: {printed: twins_right.md}
twins_smallest: {printed: twins_smallest.md}
twins_wrong: {printed: twins_wrong.md}
twins_plan: {printed: twins_plan.md}
