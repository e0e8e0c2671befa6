(** An accepted lower bound shows its claim. *)
From Surely Require Import Prelude Semantics.Contexts Semantics.FreshConstant.
From Surely Require Import Rules.LowerBound.Program Rules.LowerBound.Powers
  Rules.LowerBound.Counters.
From Surely Require Import Rules.LowerBound.Towers Rules.LowerBound.States Rules.LowerBound.Copies.
From Surely Require Import Rules.LowerBound.Rounds Rules.LowerBound.Weights
  Rules.LowerBound.Leading.
From Surely Require Import Rules.LowerBound.Start Rules.LowerBound.Check Rules.LowerBound.Sustained.
From Surely Require Import Rules.LowerBound.Families Rules.LowerBound.Growth Rules.LowerBound.Mean.
From Surely Require Import Rules.LowerBound.Square Rules.LowerBound.Drift Rules.LowerBound.Escape.

Lemma map_all_in {A B} (f : A -> result B) l bs b :
  map_all f l = Ok bs -> In b bs -> exists a, f a = Ok b.
Proof. intros H%map_all_ok. induction H; [easy |]. intros [<- | Hb]; eauto. Qed.

Lemma read_setting_wf st given c : wf_state st -> read_setting st given = Ok c ->
  wf_setting c /\ problem c = st /\
  exists extra, (extra = [] \/ extra = [O]) /\ signature c = arities st ++ extra.
Proof.
  unfold read_setting. cbv zeta. intros Hst H. passed H as fresh _. required H as Hbases.
  passed H as ls Hls. injection H as <-. split; [| split; [reflexivity |]].
  2: { eexists. split; [| reflexivity]. destruct (GivenLowerBound.constant given); auto. }
  split; unfold layer, base; simpl; [assumption | ..].
  - intros j. destruct (nth_in_or_default j (GivenLowerBound.bases given) 1) as [Hj | ->]; [| easy].
    rewrite forallb_forall in Hbases. now apply Qlt_bool_iff, Hbases.
  - intros l.
    destruct (nth_in_or_default l ls (Var 0)) as [Hl | ->]; [| now intros f ts [[=] | []]].
    destruct (map_all_in _ _ _ _ Hls Hl) as [flat H]. unfold read_layer in H.
    passed H as t Ht%read_term_fits. required H as _. now injection H as <-.
  - intros l. destruct (nth_in_or_default l ls (Var 0)) as [Hl | ->]; [| now intros x [<- | []]].
    destruct (map_all_in _ _ _ _ Hls Hl) as [flat H]. unfold read_layer in H. passed H as t _.
    required H as [_ Hzero]%andb_true_iff. injection H as <-. rewrite forallb_forall in Hzero.
    now intros x <-%Hzero%Nat.eqb_eq.
Qed.

Lemma size_exchange R x t : size (exchange R x t) = size t.
Proof.
  induction t as [y | f ts IH] using term_induction; simpl; [now destruct (y =? x) |].
  destruct (_ && _) eqn:E; [apply andb_true_iff in E as [_ E]; now destruct ts |].
  rewrite !size_fun, map_map. do 2 f_equal. now apply map_ext_in.
Qed.

(** For each [n], a start term plays a copy of the weight [w n]. It is as large as a term of the
    shape [a]. *)
Definition starts_program (c : setting) (how : argument_kind) (a : shape) (w : nat -> Q) : Prop :=
  exists P width, forall n, exists (k : copy P) t u,
    sustained P how (level k) width /\ plays c P k t /\ start_term c t /\ weight k == w n /\
    denotes c (fun _ => n) Var a u /\ size t = size u.

Lemma checked_program st given shown : is_initial st -> check_lower_bound st given = Ok shown ->
  exists c a w top, let how := GivenLowerBound.argument given in
    wf_setting c /\ problem c = st /\ leading_order (bases c) w = Ok top /\
    side_shown c how a top = Ok shown /\
    starts_program c how a (fun n => value (bases c) (fun _ => n) w).
Proof.
  unfold check_lower_bound. cbv zeta. intros Hinitial H.
  passed H as c (Hc & <- & extra & Hextra & Esignature)%(read_setting_wf _ _ _ (proj1 Hinitial)).
  passed H as states Hread. passed H as [first values] Hstart. passed H as a Ha.
  required H as Hbasic. passed H as w Hw. passed H as top Htop. passed H as side Hside.
  passed H as done Hall. injection H as ->. exists c, a, w, top. repeat (split; [easy |]).
  assert (Hfirst : In first states).
  { unfold read_instance in Hstart. passed Hstart as s Hs%pick_at_ok%nth_error_In.
    required Hstart as _. passed Hstart as vs _. congruence. }
  assert (Hstates : forall k, wf_template c (state_of states first k)).
  { intros k. destruct (map_all_in _ _ _ _ Hread (state_of_in _ _ k Hfirst)) as [g Hg].
    exact (read_template_wf c Hc _ _ Hg). }
  destruct (states_sustained _ _ _ Hc Hstates _ _ Hfirst Hall)
    as (rounds & width & Hsustained & Hruns).
  exists (program_with c states first rounds), width. intros n.
  destruct (read_instance_sound _ _ first _ _ _ _ (fun _ => n) Hstart) as [Ek Hgives].
  set (k := copy_at _ _ _) in *. set (u := copy_term c states first k Var).
  assert (Hu : denotes c (fun _ => n) Var a u).
  { rewrite <- Ek in Ha. exact (shape_at_sound c Hc _ _ _ _ _ _ _ (Hstates k) Hgives Ha). }
  exists k, (exchange c (unused_variable u) u), u. cbn [level weight program_with]. rewrite Ek.
  split; [assumption |]. split; [| split; [| split; [| auto using size_exchange]]].
  - exists (runs c states first). split; [assumption |].
    pose proof (wf_rules c (wf_problem c Hc)) as Hwf.
    apply follows_copy; [now apply exchange_is_context | |].
    + right. intros _. now apply variable_normal.
    + now constructor.
  - apply (exchange_start_term c _ extra); [assumption.. | apply unused_variable_absent | |].
    + rewrite <- Esignature. unfold u, copy_term. rewrite subst_var. apply term_fits, Hstates.
    + exact (may_start_sound _ _ _ _ Hu Hbasic).
  - symmetry. exact (put_in_sound _ _ _ _ _ _ Hw Hgives).
Qed.

Lemma growth_omega (c : setting) a w q k : wf_system c -> starts_program c Growth a w ->
  is_small c a = true -> 0 < q -> eventually (fun n => q * Q_of_nat (n ^ k) <= w n) ->
  holds c (Omega k).
Proof.
  intros Hwf (P & width & Hstarts) [slope Hslope]%is_small_sound Hq Hw.
  apply (family_omega c slope q k Hwf Hq), (eventually_mono _ _ Hw). intros n Hn.
  destruct (Hstarts n) as (j & t & u & Hsustained & Hplays & Ht & Ew & Hu%Hslope & Esize).
  exists t. split; [assumption |]. split; [lia |]. intros below Hbelow.
  apply (growth_sound c P width j t); try assumption. lra.
Qed.

(** A weight that grows exponentially is above every polynomial, for almost all sizes. *)
Theorem lower_bound_strongly_sound st given shown :
  is_initial st -> check_lower_bound st given = Ok shown ->
  match shown with
  | NotPolynomial => forall k, holds st (Omega k)
  | _ => holds st (lower_claim shown)
  end.
Proof.
  intros Hinitial (c & a & w & top & Hc & <- & Htop & H & Hstarts)%(checked_program _ _ _ Hinitial).
  pose proof (wf_rules c (wf_problem c Hc)) as Hwf.
  apply (leading_order_sound _ (bases_positive c Hc)) in Htop as (Hbase & q & Hq & Hw).
  assert (Hsome : exists P width (k : copy P) t, start_term c t /\ plays c P k t /\ 0 < weight k /\
    sustained P (GivenLowerBound.argument given) (level k) width).
  { destruct (eventually_some _ (eventually_and _ _ Hw (eventually_from 1))) as (n & Hn & Hone).
    destruct Hstarts as (P & width & Hstarts).
    destruct (Hstarts n) as (k & t & _ & Hsustained & Hplays & Ht & Ew & _). exists P, width, k, t.
    repeat (split; try assumption). rewrite Ew. eapply Qlt_le_trans; [| exact Hn].
    repeat apply Qmult_lt_0_compat; [assumption | now apply power_pos |].
    apply Qlt_le_trans with 1; [easy |]. now apply natural_power_positive. }
  destruct Hsome as (P & width & k & t & Ht & Hplays & Hweight & Hsustained).
  destruct (GivenLowerBound.argument given); unfold side_shown in H; [| injection H as <-..].
  - required H as Hsmall. destruct (Qlt_bool 1 (fst top)) eqn:Elarge.
    + injection H as <-. intros degree. apply (growth_omega c a _ q _ Hwf Hstarts Hsmall Hq).
      assert (Hsmaller : smaller_order (1, degree) top = true) by (apply orb_true_iff; now left).
      apply (eventually_mono _ _ (eventually_and _ _ Hw
        (larger_order_outgrows (1, degree) top 1 eq_refl Hsmaller))). intros n [Hn Hpower].
      unfold order_value at 1 in Hpower. cbn [fst snd] in Hpower. rewrite power_one in Hpower.
      clear - Hn Hpower Hq. nra.
    + required H as [Eone%Qeq_bool_iff _]%andb_true_iff. injection H as <-.
      apply (growth_omega c a _ q _ Hwf Hstarts Hsmall Hq), (eventually_mono _ _ Hw). intros n.
      unfold order_value. now rewrite Eone, power_one, Qmult_1_l.
  - apply (unbounded_not_sast c t Hwf Ht). now apply (mean_sound c P width k).
  - apply (unbounded_not_sast c t Hwf Ht). now apply (square_sound c P width k).
  - now apply (drift_sound c P width k t).
  - now apply (escape_sound c P width k t).
Qed.

Theorem lower_bound_sound st given shown :
  is_initial st -> check_lower_bound st given = Ok shown -> holds st (lower_claim shown).
Proof.
  intros Hinitial H%(lower_bound_strongly_sound _ _ _ Hinitial).
  destruct shown; try exact H. now apply omega_not_polynomial.
Qed.
