(** The claims of Spec.v say what one expects of small systems, worked out from the definitions.
    The theorem of Main.v does not rest on this file. *)
From Surely Require Import Prelude Semantics.Schedulers Sanity.Consistency.

(** * One rule for the constant with index 0, under either strategy *)

Definition constant f := Fun f [].
Definition one_rule signature d c strat := {|
  arities := signature; rules := [{| lhs := constant 0; branches := d; cost := c |}];
  strategy := strat; starts := BasicTerms [] |}.

Section OneRule.
Variables (others : list nat) (d : dist) (c : Q) (strat : strategy_kind).
Let R := one_rule (O :: others) d c strat.

Lemma one_rule_start t : start_term R t <-> t = constant 0.
Proof.
  split.
  - intros [Hwf Hb]. destruct (Hb _ eq_refl) as (f & ts & -> & (r & us & [<- | []] & [= <- _]) & _).
    specialize (Hwf O ts (subterms_self _)). now destruct ts.
  - intros ->. split.
    + now intros f ts [[= <- <-] | []].
    + intros es [= <-]. exists O, []. repeat split; [| constructor | now left].
      do 2 eexists. split; [now left | reflexivity].
Qed.

Lemma one_rule_step f c' d' :
  step R (constant f) c' d' -> f = O /\ c' = c /\ exists s, d' = map_dist (subst s) d.
Proof.
  inversion 1 as [r s t [<- | []] [= ->] | f' ls]; [eauto | now destruct ls].
Qed.

Lemma one_rule_pick sch h : exists s, pick R sch h (constant 0) = Some (c, map_dist (subst s) d).
Proof.
  pose proof (pick_legal R sch h (constant 0)) as H.
  destruct (pick R sch h (constant 0)) as [[c' d'] |].
  - apply one_rule_step in H as (_ & -> & s & ->). eauto.
  - destruct (H _ (subterms_self _)). eexists _, Var. split; [now left | reflexivity].
Qed.

Lemma one_rule_wf : 0 <= c -> mean d (fun _ _ => 1) == 1 ->
  (forall p t, In (p, t) d ->
     0 < p /\ exists f, t = constant f /\ nth_error (O :: others) f = Some O) ->
  wf_system R.
Proof.
  intros Hcost Hsum Hd r [<- | []]. split; [now apply one_rule_start |].
  split; [discriminate |]. do 2 (split; [assumption |]).
  intros p t Hin. destruct (Hd p t Hin) as (Hp & f & -> & Hf). repeat split; [assumption | |].
  - now intros f' ts [[= <- <-] | []].
  - now intros x [[=] | []].
Qed.
End OneRule.

Section Examples.
Variable strat : strategy_kind.

(** ** g -> 1/2 : g || 1/2 : stop *)

Definition g := constant 0.
Definition stop := constant 1.
Definition coin := one_rule [O; O] [(1 # 2, g); (1 # 2, stop)] 1 strat.

Theorem coin_wf : wf_system coin.
Proof.
  apply one_rule_wf; [easy.. |].
  intros p t [[= <- <-] | [[= <- <-] | []]]; (split; [reflexivity |]); now eexists.
Qed.

Theorem coin_at_most_2 : holds coin (CostAtMost g 2).
Proof.
  apply worst_cost_at_most; [exact coin_wf |]. intros n.
  apply (potential_bounds_cost coin coin_wf cost (fun t => t = g \/ t = stop)
           (fun t => match t with Fun O _ => 2 | _ => 0 end)) with (t := g); [| | now left].
  - now intros t [-> | ->].
  - intros t i d [-> | ->] H%move_step; apply one_rule_step in H as ([=] & -> & s & ->).
    split; [| easy]. intros p u [[= _ <-] | [[= _ <-] | []]]; auto.
Qed.

Theorem coin_constant : holds coin (Poly 0).
Proof. exists 2%nat. intros t Ht. apply one_rule_start in Ht as ->. exact coin_at_most_2. Qed.

Theorem coin_ast : holds coin AST.
Proof. exact (finite_ast _ coin_wf (poly_finite _ _ coin_constant)). Qed.

(** The bound 2 is exact: after [n] steps, at most [2 / (n + 1)] of it is missing. *)
Lemma coin_cost sch n h : (2 - expected_cost coin sch n h g) * (Q_of_nat n + 1) <= 2.
Proof.
  assert (Hstop : forall m h', expected_cost coin sch m h' stop = 0).
  { intros [|m] h'; simpl; [reflexivity |]. pose proof (pick_legal coin sch h' stop) as H.
    destruct (pick coin sch h' stop) as [[c d] |]; [| reflexivity].
    now apply one_rule_step in H. }
  revert h; induction n as [|n IH]; intros h; [easy |].
  destruct (one_rule_pick _ _ _ _ sch h) as [s E]. fold coin g in E.
  cbn [expected_cost]. rewrite E. cbn [mean map_dist map].
  change (subst s g) with g. change (subst s stop) with stop.
  rewrite Hstop, Q_of_nat_S. specialize (IH ((g, O) :: h)). pose proof (Q_of_nat_nonneg n).
  destruct (Qlt_le_dec (expected_cost coin sch n ((g, O) :: h) g) 2); nra.
Qed.

Theorem coin_exact q : holds coin (CostAtMost g q) <-> 2 <= q.
Proof.
  split; [| intros H sch n; exact (Qle_trans _ _ _ (coin_at_most_2 sch n) H)].
  intros H. apply Qnot_lt_le. intros Hq. destruct (scheduler_exists coin) as [sch].
  destruct (archimedes 2 (2 - q)) as [n Hn]; [lra |].
  pose proof (coin_cost sch n []). pose proof (H sch n). pose proof (Q_of_nat_nonneg n). nra.
Qed.

(** ** a -> a, counted and free *)

Definition a := constant 0.
Definition loop c := one_rule [O] [(1, a)] c strat.

Theorem loop_wf c : 0 <= c -> wf_system (loop c).
Proof.
  intros Hcost. apply one_rule_wf; [easy.. |].
  intros p t [[= <- <-] | []]. split; [reflexivity | now exists O].
Qed.

Lemma loop_start c : start_term (loop c) a.
Proof. now apply one_rule_start. Qed.

Lemma loop_pick c sch h : pick (loop c) sch h a = Some (c, [(1, a)]).
Proof. now destruct (one_rule_pick _ _ _ _ sch h). Qed.

Lemma loop_cost c sch n h : expected_cost (loop c) sch n h a == c * Q_of_nat n.
Proof.
  revert h; induction n as [|n IH]; intros h; simpl.
  - change (Q_of_nat 0) with 0. ring.
  - rewrite loop_pick. simpl. rewrite IH, Q_of_nat_S. ring.
Qed.

Lemma loop_prob sch n h : prob_counted (loop 1) sch n n h a == 1.
Proof.
  revert h; induction n as [|n IH]; intros h; simpl; [reflexivity |].
  rewrite loop_pick. simpl. now rewrite IH.
Qed.

Theorem loop_non_ast : holds (loop 1) NonAST.
Proof.
  intros H. destruct (scheduler_exists (loop 1)) as [sch].
  destruct (H a sch (1 # 2) (loop_start 1) eq_refl) as [k Hk].
  specialize (Hk k). rewrite loop_prob in Hk. lra.
Qed.

Theorem loop_not_constant : ~ holds (loop 1) (Poly 0).
Proof. intros H. exact (loop_non_ast (finite_ast _ (loop_wf 1 ltac:(easy)) (poly_finite _ _ H))). Qed.

Lemma loop_exceeds q : cost_exceeds (loop 1) a q.
Proof.
  destruct (scheduler_exists (loop 1)) as [sch], (archimedes q 1 eq_refl) as [n Hn].
  exists sch, n. now rewrite loop_cost.
Qed.

Theorem loop_lower_claims k :
  holds (loop 1) NonSAST /\ holds (loop 1) NonPoly /\ holds (loop 1) (Omega k).
Proof.
  pose proof (loop_start 1). pose proof loop_exceeds. split; [| split]; simpl; eauto.
  exists 1, 1%nat. split; [reflexivity |]. intros n Hn. exists a. auto.
Qed.

Theorem free_loop_constant_ast : holds (loop 0) (Poly 0) /\ holds (loop 0) AST.
Proof.
  enough (H : holds (loop 0) (Poly 0)) by
    eauto 6 using finite_ast, loop_wf, poly_finite, Qle_refl.
  exists O. intros t Ht sch n. apply one_rule_start in Ht as ->. fold a.
  now rewrite loop_cost, Qmult_0_l.
Qed.
End Examples.

(** * The strategies differ: with f(a) -> f(a) and a -> b, only full rewriting may loop *)

Definition fa := Fun 2 [a].
Definition fb := Fun 2 [constant 1].
Definition outer_rule := {| lhs := fa; branches := [(1, fa)]; cost := 1 |}.
Definition inner_rule := {| lhs := a; branches := [(1, constant 1)]; cost := 1 |}.
Definition nested strat := {|
  arities := [0; 0; 1]%nat; rules := [outer_rule; inner_rule];
  strategy := strat; starts := AllTerms |}.

Theorem full_steps_outside : step (nested Full) fa 1 [(1, fa)].
Proof. apply (step_root _ outer_rule Var); [now left | reflexivity | discriminate]. Qed.

Theorem innermost_steps_inside c d : step (nested Innermost) fa c d <-> c = 1 /\ d = [(1, fb)].
Proof.
  split.
  - inversion 1 as [r s t _ _ Hargs | f ls t rs c' d' Hs [Ef Eargs]].
    + destruct (Forall_inv (Hargs eq_refl) a (subterms_self a)).
      exists inner_rule, Var. simpl; auto.
    + destruct ls as [|? [|]]; try discriminate. injection Eargs as -> ->.
      inversion Hs as [r s t [<- | [<- | []]] | f' ls]; [easy | easy | now destruct ls].
  - intros [-> ->]. apply (step_below _ 2 [] a [] 1 [(1, constant 1)]).
    apply (step_root _ inner_rule Var); simpl; auto.
Qed.
