(** [inlining]: a subterm of a branch that is an innermost redex of one rule in every instance is
    rewritten at once. This file has the check, and that it leaves a well-formed system. *)
From Surely Require Import Prelude Semantics.TermsOver.
From Surely Require Import Rewriting.Estimate Rewriting.Instances Rewriting.Positions.

(** [d] with each probability multiplied by [p]. *)
Definition share (p : Q) (d : dist) : dist := map (fun '(q, t) => (reduce (p * q), t)) d.

(** [host] with [outcomes] in place of its branch [k], which has the probability [p]. It pays for
    the step with [inlined], so it is free only if both were. *)
Definition split_branch (host : rule) (k : nat) (p : Q) (inlined : rule) (outcomes : dist) := {|
  lhs := lhs host;
  branches := firstn k (branches host) ++ share p outcomes ++ skipn (S k) (branches host);
  cost := reduce (cost host + p * cost inlined) |}.

Definition check_inlining (st : state) (q : question) (number k : nat) (position : list nat)
    : result (state * bound) :=
  require is_innermost st otherwise "inlining needs innermost rewriting";
  do host <- pick_at (rules st) number;
  do (p, t) <- pick_at (branches host) k;
  do redex <- need (subterm_at t position) "the position names nothing";
  do found <- rules_at_redex st (seq 0 (length (rules st))) (lhs host) redex;
  match found with
  | [] => Rejected "the redex may be stuck"
  | [j] =>
      let inlined := rule_at st j in
      do theta <- need (matcher (lhs inlined) redex) "the redex may be stuck";
      let results := map_dist (subst theta) (branches inlined) in
      let new := split_branch host k p inlined (map_dist (replace_at t position) results) in
      Ok (with_rules st (set_nth (rules st) number new), PolyBound 0)
  | _ => Rejected "the scheduler has a choice of rules"
  end.

(** * What the check shows *)

(** The only move of [a] has the rule [j], and leads to [e]. *)
Definition only_move (R : system) (a : term) (j : nat) (e : dist) : Prop :=
  move R a j e /\ forall i d, move R a i d -> i = j /\ d = e.

(** In its branch [k], which is [p: t], the rule [host] creates at [position] a redex of the rule
    [j] and of no other. *)
Record inlinable (R : system) (host : rule) (k : nat) (p : Q) (t : term) (position : list nat)
    (j : nat) (theta : nat -> term) : Prop := {
  the_branch : nth_error (branches host) k = Some (p, t);
  the_inlined : In (rule_at R j) (rules R);
  the_redex : subterm_at t position = Some (subst theta (lhs (rule_at R j)));
  no_choice : forall s, is_anf R (subst s (lhs host)) = true ->
    only_move R (subst s (subst theta (lhs (rule_at R j)))) j
      (map_dist (subst s) (map_dist (subst theta) (branches (rule_at R j)))) }.

Definition new_host (R : system) host k p t position j theta : rule :=
  split_branch host k p (rule_at R j)
    (map_dist (replace_at t position) (map_dist (subst theta) (branches (rule_at R j)))).

Lemma only_move_at_root R j r s : wf_system R -> nth_error (rules R) j = Some r ->
  is_anf R (subst s (lhs r)) = true -> (forall i d, move R (subst s (lhs r)) i d -> i = j) ->
  only_move R (subst s (lhs r)) j (map_dist (subst s) (branches r)).
Proof.
  intros Hwf Hr Hanf Honly. split; [now apply move_root |]. intros i d Hmove.
  pose proof (Honly i d Hmove) as ->. split; [reflexivity |].
  destruct (move_at_root _ _ _ _ Hmove Hanf) as (r' & s' & Hr' & E & ->).
  replace r' with r in * by congruence. apply (branches_agree R); eauto using nth_error_In.
Qed.

Theorem inlining_ok st q number k position st' b :
  check_inlining st q number k position = Ok (st', b) -> wf_state st ->
  exists host p t j theta, is_innermost st = true /\ nth_error (rules st) number = Some host /\
    inlinable st host k p t position j theta /\
    st' = with_rules st (set_nth (rules st) number (new_host st host k p t position j theta)).
Proof.
  unfold check_inlining. intros H Hst. required H as Hinnermost. passed H as host Hhost%pick_at_ok.
  passed H as [p t] Hbranch%pick_at_ok. passed H as redex Hredex%need_ok. passed H as found Hfound.
  destruct found as [| j [|]]; [discriminate | | discriminate].
  passed H as theta Htheta%need_ok%matcher_sound. injection H as <- _.
  exists host, p, t, j, theta. do 2 (split; [assumption |]). split; [| reflexivity].
  assert (Hj : nth_error (rules st) j = Some (rule_at st j)).
  { unfold rules_at_redex in Hfound. required Hfound as _. injection Hfound as E.
    eapply rules_at_root_usable. rewrite E. now left. }
  split; [assumption | eauto using nth_error_In | congruence |]. intros s Hanf.
  destruct (rules_at_redex_sound st _ _ s Hst _ _ Hfound) as [Hready Hlisted];
    [easy | | apply tame_for_all_rules |].
  { apply (in_scope_subterm _ _ _ t); [| eauto using subterm_at_in].
    apply rule_in_scope with p; eauto using nth_error_In. now intros _. }
  rewrite map_dist_map, (map_dist_agree _ (subst (fun x => subst s (theta x))))
    by (intros; apply subst_subst).
  rewrite Htheta, subst_subst in *. apply only_move_at_root; [apply Hst | assumption.. |].
  now intros i d [<- | []]%Hlisted.
Qed.

(** * The new host *)

Lemma expect_share p d F : expect (share p d) F == p * expect d F.
Proof.
  unfold expect, share. rewrite sum_map, <- sum_scale. apply sum_ext. intros [q t] _.
  cbn [fst snd]. rewrite reduce_eq. ring.
Qed.

Lemma expect_split_branch host k p t inlined outcomes F :
  nth_error (branches host) k = Some (p, t) ->
  expect (branches (split_branch host k p inlined outcomes)) F ==
  expect (branches host) F + p * (expect outcomes F - F t).
Proof.
  intros E%split_around. cbn [split_branch branches]. rewrite E at 3. unfold expect at 1 2.
  rewrite !sum_app. fold (expect (share p outcomes) F). rewrite expect_share.
  cbn [sum fst snd]. ring.
Qed.

Lemma in_split_branch host k p inlined outcomes p' u :
  In (p', u) (branches (split_branch host k p inlined outcomes)) ->
  In (p', u) (branches host) \/ exists q, In (q, u) outcomes /\ p' == p * q.
Proof.
  intros [H | [([q v] & [= <- ->] & H)%in_map_iff | H]%in_app_or]%in_app_or.
  - left. rewrite <- (firstn_skipn k). auto using in_or_app.
  - eauto using reduce_eq.
  - left. rewrite <- (firstn_skipn (S k)). auto using in_or_app.
Qed.

Lemma new_host_wf R host k p t position j theta : wf_system R -> In host (rules R) ->
  inlinable R host k p t position j theta -> wf_rule R (new_host R host k p t position j theta).
Proof.
  intros Hwf Hhost [Hbranch Hj Hredex _]. apply nth_error_In in Hbranch as Hin.
  destruct (Hwf host Hhost) as (Hlhs & Hroot & Hcost & Hsum & Hbranches).
  destruct (Hwf _ Hj) as (_ & _ & Hcost' & _ & Hinlined).
  destruct (Hbranches p t Hin) as (Hp & Ht & Hvariables).
  do 2 (split; [assumption |]). split; [cbn [new_host split_branch cost]; rewrite reduce_eq; nra |].
  split.
  { rewrite mean_expect in *. unfold new_host.
    rewrite (expect_split_branch _ _ _ _ _ _ _ Hbranch), !expect_map, Hsum.
    rewrite (proj2 (branches_dist R Hwf _ Hj)). ring. }
  intros p' u [Hold | (q & Hu & E)]%in_split_branch; [now apply Hbranches |].
  apply in_map_dist in Hu as (? & (r & Hr & ->)%in_map_dist & ->).
  destruct (Hinlined q r Hr) as (Hq & Hfits & Hbound). apply subterm_at_in in Hredex as Hpart.
  split; [rewrite E; now apply Qmult_lt_0_compat |]. split.
  - apply (replace_at_fits _ _ _ _ _ Hredex Ht), (wf_instance R); [assumption |].
    intros x Hx%in_variables%Hbound%(subterms_subst theta). eauto using wf_part.
  - intros x Hx%in_variables%(replace_at_variables _ _ _ _ Hredex). apply Hvariables, in_variables.
    apply in_app_or in Hx as [Hx | Hx]; [assumption |]. apply (variables_subterm _ _ Hpart).
    revert x Hx. eapply variables_subst_incl, branch_variables; eassumption.
Qed.

Lemma inlining_wf st q number k position st' b :
  check_inlining st q number k position = Ok (st', b) -> wf_state st -> wf_state st'.
Proof.
  intros H Hst.
  apply inlining_ok in H as (host & p & t & j & theta & _ & Hhost%nth_error_In & H & ->); [| easy].
  destruct Hst as [Hwf Hcalls Hdeclared].
  split; [| | exact Hdeclared]; intros r [-> | Hr]%in_set_nth.
  - now apply (new_host_wf st).
  - exact (Hwf r Hr).
  - exact (Hcalls host Hhost).
  - exact (Hcalls r Hr).
Qed.
