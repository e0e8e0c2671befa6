(** [direct-interpretation] is sound: coordinate 0 is a potential, and Lemma 7 bounds it. *)
From Surely Require Import Prelude Base.Gaps Base.Polynomials Semantics.Bounds Semantics.TermsOver.
From Surely Require Import Interpretation.Meaning Interpretation.Growth Interpretation.Polynomial.
From Surely Require Import Rules.DirectInterpretation.Check Rules.DirectInterpretation.Contexts.

Section Sound.
Variables (st : state) (I : interpretation).
Hypothesis HI : monotone st I.
Notation value := (direct_value I).

Lemma value_bounds_cost : wf_system st ->
  (forall r, In r (rules st) -> is_oriented I (negb (is_free r)) (lhs r) (branches r) = true) ->
  exists c, 0 <= c /\ forall n t, wf_term st t -> worst_cost st unit_price n t <= c * value t O.
Proof using HI.
  intros Hwf Horiented.
  assert (Hsmall : if_small (fun e => forall r, In r (rules st) -> forall s,
    falls_by I (e * unit_price r) (subst s (lhs r)) (map_dist (subst s) (branches r)))).
  { apply if_small_all.
    intros r (e & He & Hstrict & H)%Horiented%(oriented_falls st I HI). unfold unit_price.
    destruct (is_free r); [exists 1 | exists e]; (split; [now auto |]); intros x Hx s;
      destruct (H s); (split; [assumption | lra]). }
  apply if_small_gap in Hsmall as (e & He & Hrules).
  pose proof (Qinv_lt_0_compat e He) as Hinv. exists (/ e). split; [lra |].
  apply (potential_bounds_cost st Hwf unit_price (wf_term st) (fun t => / e * value t O)).
  - intros t _. pose proof (direct_value_nonneg st I HI t O). nra.
  - intros t i d Ht Hm. split; [eauto using move_keeps_wf |].
    destruct (falls_in_expectation st I HI _ t i d Hwf Hm Ht
                (Hrules _ (nth_error_In _ _ (move_rule _ _ _ _ Hm)))) as [_ H].
    apply (Qmult_le_l _ _ _ Hinv) in H. eapply Qle_trans; [| exact H]. rewrite expect_scale.
    apply Qle_lteq. right. field. lra.
Qed.

Lemma growth_over_covers symbols (domain : term -> Prop) :
  (forall f ts, domain (Fun f ts) -> In f symbols /\ forall t, In t ts -> domain t) ->
  covers domain value (growth_over I symbols) /\
  forall ts n, (forall t, In t ts -> domain t /\ (size t <= n)%nat) ->
    of_size domain value n (argument_point value ts).
Proof using HI.
  intros Hdomain.
  assert (H : valued_by
    (family_of (dimension I) (fun j => map (fun f => data_of I f j) symbols)) domain value).
  { apply interpret_valued with (q := 0); [apply (data_nonneg st I HI) | easy |..].
    - intros f ts t [_ H]%Hdomain. auto.
    - intros _ j. now destruct (j <? _).
    - intros f ts j [Hf _]%Hdomain. destruct (le_lt_dec (dimension I) j).
      + left. now apply (data_beyond st).
      + right. rewrite family_row by assumption. now apply (in_map (fun f => data_of I f j)). }
  split; [now apply compute_growth_covers | exact (terms_of_size _ _ _ H)].
Qed.

Lemma value_at_start : bounded_on (start st) (direct_bound st I) (fun (_ : nat) t => value t O).
Proof using HI.
  unfold direct_bound. destruct (starts_anywhere st) eqn:Hstarts.
  - destruct (growth_over_covers (declared st) (wf_term st)) as [Hg _].
    { intros f ts H. rewrite in_declared. eauto using wf_root, wf_argument. }
    destruct (Hg O) as (b & Hb & H). apply (bounded_by_growth _ _ b _ Hb). intros _ t [Ht _]. auto.
  - set (symbols := filter _ (declared st)). cbv zeta.
    destruct (growth_over_covers symbols (constructor_over st)) as [Hg Hpoint].
    { intros f ts H. split; [| eauto using constructor_over_argument].
      destruct H as [H%wf_root [Hf _]%no_call_fun]. apply filter_In. now rewrite in_declared, Hf. }
    destruct (polynomials_limited _ _ _ (fun f => data_of I f 0)
      (filter (is_entry st) (callable st)) Hg)
      as (b & Hb & H).
    apply (bounded_by_growth _ _ b _ Hb).
    intros _ t (f & ts & -> & Hf & Hentry & Hts)%(basic_start st t Hstarts).
    unfold direct_value at 1. rewrite interpret_fun. apply H; [now apply filter_In |].
    apply Hpoint. auto using Nat.lt_le_incl, size_argument.
Qed.
End Sound.

Lemma freed_wf st : wf_state st -> wf_state (with_rules st (map freed (rules st))).
Proof.
  intros [Hrules Hcalls Hdeclared]. split; [| | assumption]; intros r' (r & <- & Hr)%in_map_iff.
  - destruct (Hrules r Hr) as (Hlhs & Hvar & _ & H). now repeat (split; [easy |]).
  - exact (Hcalls r Hr).
Qed.

Theorem direct_interpretation_sound st q given st' b :
  check_direct_interpretation st q given = Ok (st', b) -> sound_step st q st' q b.
Proof.
  unfold check_direct_interpretation. intros H Hst. passed H as M HM%read_monotone_ok.
  required H as Horiented. injection H as <- <-. split; [now apply freed_wf |]. intros C HC _.
  rewrite forallb_forall in Horiented.
  destruct (value_bounds_cost st M HM (wf_rules st Hst) Horiented) as (c & Hc & Hcost).
  assert (Hgoal : cost_goal st C).
  { apply (bounded_weaken _ _ _ _ HC).
    apply (bounded_le _ _ _ _ (bounded_scale _ _ c _ Hc (value_at_start st M HM))).
    intros n t [Ht _]. auto. }
  destruct q; [assumption | now apply cost_goal_ends with C; [apply Hst |]..].
Qed.
