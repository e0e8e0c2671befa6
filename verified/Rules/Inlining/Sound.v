(** [inlining] is sound: the new system follows each move of the old one, and where the host creates
    the redex, the old system may as well contract it at once. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Bounds Semantics.Deadlines.
From Surely Require Import Rewriting.Instances Rewriting.Positions.
From Surely Require Import Rules.Inlining.Check Rules.Inlining.Early.

Section Inlined.
Variables (st : state) (number : nat) (host : rule) (k : nat) (p : Q) (t : term).
Variables (position : list nat) (j : nat) (theta : nat -> term).
Let new := new_host st host k p t position j theta.
Let st' := with_rules st (set_nth (rules st) number new).
Hypotheses (Hwf : wf_system st) (Hwf' : wf_system st') (Hinnermost : is_innermost st = true).
Hypothesis Hhost : nth_error (rules st) number = Some host.
Hypothesis Hinlinable : inlinable st host k p t position j theta.

Lemma same_anf u : is_anf st' u = is_anf st u.
Proof using Hhost.
  apply same_normal_forms. intros v. split; intros (r & s & Hr & ->).
  - apply in_set_nth in Hr as [-> | Hr]; [exists host, s | exists r, s]; eauto using nth_error_In.
  - destruct (set_nth_keeps _ _ _ new r Hhost Hr) as [-> | Hkept]; [| now exists r, s].
    exists new, s. split; [eapply nth_error_In, set_nth_same, Hhost | reflexivity].
Qed.

Lemma branch_is_possible : 0 < p.
Proof using Hwf Hhost Hinlinable.
  apply (proj1 (branches_dist st Hwf host (nth_error_In _ _ Hhost)) p t).
  eapply nth_error_In, Hinlinable.
Qed.

Lemma other_move u i d : move st u i d -> i <> number ->
  move st' u i d /\ rule_at st' i = rule_at st i.
Proof using Hhost.
  intros Hmove Hi. pose proof (set_nth_other (rules st) number i new Hi) as Hsame.
  split; [| apply rule_at_nth; simpl; rewrite Hsame; eauto using move_rule].
  induction Hmove as [i r s u Hr Hu Hanf |]; [| constructor; auto].
  apply move_root; [simpl; congruence | assumption | now rewrite same_anf].
Qed.

(** [F] is at most [c] more than [G] is after a step with the inlined rule, if that is certain. *)
Definition ahead (F G : term -> Q) (c : Q) : Prop := forall u place a e,
  subterm_at u place = Some a -> only_move st a j e ->
  F u <= c + expect e (fun b => G (replace_at u place b)).

Lemma ahead_in_argument f ls rs F G c : ahead F G c ->
  ahead (fun u => F (Fun f (ls ++ u :: rs))) (fun u => G (Fun f (ls ++ u :: rs))) c.
Proof using.
  intros H u place a e Hu Honly. rewrite <- (subterm_at_middle f ls u rs) in Hu.
  eapply Qle_trans; [apply (H _ _ a e Hu Honly) |]. apply Qplus_le_r, Qle_lteq. right.
  apply expect_ext. intros. now rewrite replace_at_middle.
Qed.

Lemma new_host_at_root s F G c : is_anf st (subst s (lhs host)) = true ->
  (forall u, F u <= G u) -> ahead F G c ->
  expect (map_dist (subst s) (branches host)) F <=
  p * c + expect (map_dist (subst s) (branches new)) G.
Proof using Hwf Hhost Hinlinable.
  intros Hanf Hle Hahead. destruct Hinlinable as [Hbranch _ Hredex Honly].
  specialize (Hahead _ _ _ _ (subterm_at_subst s _ _ _ Hredex) (Honly s Hanf)).
  unfold new, new_host. rewrite !expect_map in *.
  rewrite (expect_split_branch _ _ _ _ _ _ _ Hbranch), !expect_map.
  rewrite (expect_ext _ _ (fun r => G (subst s (replace_at t position (subst theta r))))) in Hahead
    by (intros; now rewrite (replace_at_subst _ _ _ _ _ Hredex)).
  assert (Hgap : p * (G (subst s t) - F (subst s t)) <=
                 expect (branches host) (fun u => G (subst s u) - F (subst s u))).
  { apply (branch_le_expect _ (fun u => G (subst s u) - F (subst s u)));
      eauto using branches_dist, nth_error_In.
    intros _ u _. specialize (Hle (subst s u)). lra. }
  assert (Hsum : expect (branches host) (fun u => G (subst s u)) ==
    expect (branches host) (fun u => F (subst s u) + (G (subst s u) - F (subst s u))))
    by (apply expect_ext; intros; ring).
  rewrite expect_plus in Hsum. apply (Qmult_le_l _ _ p branch_is_possible) in Hahead. lra.
Qed.

Lemma host_move u d : move st u number d -> exists d', move st' u number d' /\
  forall F G c, (forall v, F v <= G v) -> ahead F G c -> expect d F <= p * c + expect d' G.
Proof using Hwf Hinnermost Hhost Hinlinable.
  generalize (eq_refl number). generalize number at 1 3 as i. intros i Hi Hmove.
  induction Hmove as [i r s u Hr -> Hanf | f ls u rs i d _ IH].
  - replace r with host in * by congruence. exists (map_dist (subst s) (branches new)).
    split; [| auto using new_host_at_root].
    apply move_root; [eapply set_nth_same, Hhost | reflexivity | now rewrite same_anf].
  - destruct (IH Hi) as (d' & Hmove & Hle). eexists. split; [apply move_below, Hmove |].
    intros F G c HFG Hahead. rewrite !expect_map. apply Hle; auto using ahead_in_argument.
Qed.

Lemma host_rules : rule_at st number = host /\ rule_at st' number = new.
Proof using Hhost. split; apply rule_at_nth; [| eapply set_nth_same]; exact Hhost. Qed.

Lemma cost_at_most_new price factor : 0 <= factor -> 0 <= price (rule_at st j) ->
  (forall r, price r <= factor * price r) ->
  price host + p * price (rule_at st j) <= factor * price new ->
  forall n u, worst_cost st price n u <= factor * worst_cost st' price n u.
Proof using Hwf Hwf' Hinnermost Hhost Hinlinable.
  intros Hfactor Hinlined Hothers Hnew. induction n as [| n IH]; intros u; [simpl; lra |].
  rewrite (worst_cost_step st).
  apply best_move_le; [auto using Qmult_le_0_compat, worst_cost_nonneg |].
  intros i d Hmove. cbn [fst snd]. set (G := fun v => factor * worst_cost st' price n v).
  assert (Hfollow : forall d', move st' u i d' ->
    factor * price (rule_at st' i) + expect d' G <= factor * worst_cost st' price (S n) u).
  { intros d' H%(worst_cost_move st' Hwf' price n). unfold G. rewrite expect_scale. nra. }
  destruct (Nat.eq_dec i number) as [-> | Hi].
  - destruct (host_move u d Hmove) as (d' & Hstep%Hfollow & Hle).
    destruct host_rules as [-> E]. rewrite E in Hstep.
    enough (expect d (worst_cost st price n) <= p * price (rule_at st j) + expect d' G) by lra.
    apply Hle; [exact IH |]. intros v place a e Hv Honly.
    eapply Qle_trans; [now apply (early_step_costs_most st Hwf Hinnermost a place j e) |].
    apply Qplus_le_r, expect_le; [eapply (move_dist st Hwf), Honly | intros; apply IH].
  - destruct (other_move u i d Hmove Hi) as [Hstep%Hfollow E]. rewrite E in Hstep.
    eapply Qle_trans; [| exact Hstep]. apply Qplus_le_compat; [apply Hothers |].
    apply expect_le; [eauto using move_dist | intros; apply IH].
Qed.

Lemma new_host_is_free : is_free new = true -> is_free host = true /\ is_free (rule_at st j) = true.
Proof using Hwf Hhost Hinlinable.
  unfold is_free. rewrite !Qeq_bool_iff. cbn [new new_host split_branch cost]. rewrite reduce_eq.
  destruct (Hwf host (nth_error_In _ _ Hhost)) as (_ & _ & Hcost & _).
  destruct (Hwf _ (the_inlined _ _ _ _ _ _ _ _ Hinlinable)) as (_ & _ & Hcost' & _).
  pose proof branch_is_possible as Hp. split; nra.
Qed.

Lemma steps_at_most_twice n u : worst_cost st unit_price n u <= 2 * worst_cost st' unit_price n u.
Proof using Hwf Hwf' Hinnermost Hhost Hinlinable.
  assert (Hrange : forall r, 0 <= unit_price r <= 1)
    by (intros r; unfold unit_price; now case is_free).
  apply cost_at_most_new; [easy | apply Hrange | intros r; specialize (Hrange r); lra |].
  assert (Hp : p * 1 <= 1).
  { pose proof (branches_dist st Hwf host (nth_error_In _ _ Hhost)) as Hd.
    rewrite <- (proj2 Hd) at 2. apply (branch_le_expect _ (fun _ => 1) p t); [easy.. |].
    eapply nth_error_In, Hinlinable. }
  unfold unit_price. destruct (is_free new) eqn:E.
  - destruct (new_host_is_free E) as [-> ->]. lra.
  - destruct (is_free host), (is_free (rule_at st j)); lra.
Qed.

(** Counted step [i] of the new system comes no later than step [2i + 1] of the old. *)
Lemma in_time_at_most_new half : forall n D D' u, (2 * half <= n)%nat -> rising D ->
  (forall i l, l <= 2 * i + 1 -> D l <= D' i)%nat -> in_time st D n u <= in_time st' D' half u.
Proof using Hwf Hwf' Hinnermost Hhost Hinlinable.
  induction half as [| half IH]; intros n D D' u Hhalf HD HD'; [now apply in_time_le_one |].
  destruct n as [| [| n]]; [lia.. |]. apply in_time_cases; [apply in_time_nonneg |].
  intros i d Hopen Hmove. assert (Hopen' : D' O <> O) by (specialize (HD' O O); lia).
  assert (Hlater : forall r r' c, (counts r + c <= 2 * counts r')%nat ->
    forall i l, (l <= 2 * i + 1 -> later r D (c + l) <= later r' D' i)%nat).
  { intros r r' c Hc i' l Hl. apply Nat.sub_le_mono_r, HD'. lia. }
  destruct (Nat.eq_dec i number) as [-> | Hi].
  - destruct (host_move u d Hmove) as (d' & Hstep & Hle).
    eapply Qle_trans; [| exact (in_time_move st' Hwf' D' half _ _ _ Hopen' Hstep)].
    destruct host_rules as [-> ->].
    assert (Hcounts : (counts host + counts (rule_at st j) <= 2 * counts new)%nat).
    { unfold counts. destruct (is_free new) eqn:E; [now destruct (new_host_is_free E) as [-> ->] |].
      destruct (is_free host), (is_free (rule_at st j)); lia. }
    eapply Qle_trans; [apply (Hle _ (in_time st' (later new D') half) 0) | lra].
    { intros v. apply IH; [lia | now apply later_rising | apply (Hlater host new O); lia]. }
    intros v place a e Hv Honly. rewrite Qplus_0_l. eapply Qle_trans.
    { apply (early_step_lasts_longest st Hwf Hinnermost a place j e); auto using later_rising. }
    apply expect_le; [eapply (move_dist st Hwf), Honly |]. intros.
    apply IH; [lia | intros x y Hxy; apply later_rising; [assumption | lia] | now apply Hlater].
  - destruct (other_move u i d Hmove Hi) as [Hstep E].
    eapply Qle_trans; [| exact (in_time_move st' Hwf' D' half _ _ _ Hopen' Hstep)]. rewrite E.
    apply expect_le; [eauto using move_dist |]. intros.
    apply IH; [lia | now apply later_rising | apply (Hlater _ _ O); lia].
Qed.
End Inlined.

Theorem inlining_sound st q number k position st' b :
  check_inlining st q number k position = Ok (st', b) -> sound_step st q st' q b.
Proof.
  intros H Hst. pose proof (inlining_wf _ _ _ _ _ _ _ H Hst) as Hst'. split; [assumption |].
  apply inlining_ok in H as (host & p & t & j & theta & Hinnermost & Hhost & H & E); [| easy].
  apply wf_rules in Hst, Hst'. intros C _. assert (Hast : ast_goal st' -> ast_goal st).
  { subst st'. intros Hends u Hu D eps HD Heps.
    destruct (Hends u Hu (fun i => D (2 * i + 1)%nat) eps) as [half Hhalf];
      [intros x y Hxy; apply HD; lia | assumption |].
    exists (2 * half)%nat. eapply Qle_trans; [| exact Hhalf]. apply in_time_at_most_new; auto. }
  destruct q; [| assumption..]. subst st'. intros Hcost%(bounded_scale _ C 2); [| easy].
  apply (bounded_le _ _ _ _ Hcost). intros n u _. now apply steps_at_most_twice.
Qed.

(** For [cost-bound], which reads the costs of the rules. *)
Theorem inlining_keeps_cost st q number k position st' b :
  check_inlining st q number k position = Ok (st', b) -> wf_state st ->
  is_innermost st = true /\ (exists rs, st' = with_rules st rs) /\
  forall n t, worst_cost st cost n t <= worst_cost st' cost n t.
Proof.
  intros H Hst. pose proof (wf_rules _ (inlining_wf _ _ _ _ _ _ _ H Hst)) as Hwf'.
  apply inlining_ok in H as (host & p & t & j & theta & Hinnermost & Hhost & H & ->); [| easy].
  apply wf_rules in Hst. split; [assumption |]. split; [eauto |]. intros n u.
  rewrite <- (Qmult_1_l (worst_cost (with_rules _ _) _ _ _)).
  destruct (Hst _ (the_inlined _ _ _ _ _ _ _ _ H)) as (_ & _ & Hcost & _).
  apply cost_at_most_new; [assumption .. | lra | assumption | intros; lra |].
  cbn [new_host split_branch cost]. rewrite reduce_eq. lra.
Qed.
