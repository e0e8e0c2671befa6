(** [narrowing] keeps every chain: a run to a result may contract the redex first. *)
From Surely Require Import Prelude Semantics.Chains Rewriting.Positions Rewriting.Exchange.
From Surely Require Import Rules.Narrowing.Check.

Section Runs.
Variables (st : state) (a : term).
Hypotheses (Hinnermost : is_innermost st = true) (Ha : is_normal st a = false).

Lemma outcome_after_contraction position t v : reaches st t v -> is_normal st v = true ->
  subterm_at t position = Some a ->
  exists i d p b, move st a i d /\ In (p, b) d /\ reaches st (replace_at t position b) v.
Proof using Hinnermost Ha.
  induction 1 as [t | t u v (i & d & p & Hmove & Hu) Hrun IH]; intros Hv Ht.
  { now rewrite (reducible_at st a position t) in Hv. }
  destruct (contracts_or_passes_by st Hinnermost a position t Ht Ha i d Hmove)
    as [(e & He & ->) | [Hstays Hsame]].
  - apply in_map_dist in Hu as (b & Hb & ->). eauto 7.
  - destruct (IH Hv (Hstays p u Hu)) as (j & e & q & b & He & Hb & Hrest).
    exists j, e, q, b. repeat split; auto. eapply reaches_trans; [| exact Hrest].
    eapply reaches_move; [apply Hsame | apply in_map_dist; eauto].
Qed.

Lemma result_after_contraction position t u : result_of st t u -> position <> [] ->
  subterm_at t position = Some a ->
  exists i d p b, move st a i d /\ In (p, b) d /\ result_of st (replace_at t position b) u.
Proof using Hinnermost Ha.
  destruct position as [| k rest]; [easy |].
  intros (f & ts & vs & -> & -> & H) _ Hat.
  apply subterm_at_cons in Hat as (? & ls & t & rs & [= <- ->] & _ & Ht & E).
  apply Forall2_app_inv_l in H as (before & after & Hls & Hrs & ->).
  inversion_clear Hrs as [| ? v ? ? [Hrun Hv]].
  destruct (outcome_after_contraction rest t v Hrun Hv Ht) as (i & d & p & b & Hmove & Hb & Hrest).
  exists i, d, p, b. repeat split; auto. rewrite E. do 3 eexists. repeat split.
  apply Forall2_app; auto.
Qed.
End Runs.

Theorem narrowing_certain st P number k position P' :
  check_narrowing st P number k position = Ok P' ->
  asks P = Certain -> certain_solved st P' -> certain_solved st P.
Proof.
  intros (a & c & redex & news & l & -> & Ha & Hc & Hposition & Hredex & Hl & Hnews)%narrowing_ok _.
  apply exchange_certain. intros HP. specialize (Hnews HP). split; [eauto using narrowing_common |].
  intros old s c' u _ _ [-> | Hkept]%(others_kept _ _ _ _ Hl) Hanf Hc' Hu _ _.
  2: { exists old, s, c'. auto using stands_in_itself. }
  destruct Hnews as [_ _ Halways Hto]. destruct (Halways s Hanf) as (b0 & (i0 & p0 & Hfirst) & _).
  assert (exists i d p b kept, move st (subst s redex) i d /\ In (p, b) d /\
    In kept (calls_around a k s (rewritten c position s b)) /\ result_of st (callee kept) u)
    as (i & d & p & b & kept & Hmove & Hb & Hkept & Hresult).
  { destruct (calls_around_keeps a k c s (rewritten c position s b0) c' Hc Hc') as [-> | Hkept].
    - apply (result_after_contraction st (subst s redex)) with (position := position) in Hu
        as (i & d & p & b & Hmove & Hb & Hu);
        eauto using move_not_normal, subterm_at_subst; [| apply HP].
      exists i, d, p, b, (rewritten c position s b). repeat split; auto. apply in_elt.
    - exists i0, [(p0, b0)], p0, b0, (call_instance s c'). simpl. auto. }
  destruct (Hto s i d Hanf Hmove) as (q & b' & new & s' & -> & Hnew & [_ Hstatus E Hcalls]).
  destruct Hb as [[= -> ->] | []]. rewrite <- Hcalls in Hkept.
  apply in_map_iff in Hkept as (found & <- & Hfound).
  exists new, s', found. repeat split; auto. now apply Hl.
Qed.
