(** A rational that is never negative and never grows falls by a fixed gap finitely often. *)
From Coq Require Import QArith Lia Lqa.
From Surely Require Import Spec Base.Numbers Base.Sequences.

Lemma finitely_many_gaps (value : nat -> Q) (falls : nat -> bool) gap : 0 < gap ->
  (forall k, 0 <= value k) -> (forall k, (if falls k then gap else 0) + value (S k) <= value k) ->
  finally (fun k => falls k <> true).
Proof.
  intros Hgap Hpos Hstep.
  destruct (often_or_finally_not (fun k => falls k = true)) as [Hoften |]; [exfalso | assumption].
  assert (Hmono : forall j k, (j <= k)%nat -> value k <= value j).
  { induction 1 as [| k _ IH]; [| specialize (Hstep k); destruct (falls k)]; lra. }
  assert (Hlow : forall n, exists k, Q_of_nat n * gap + value k <= value O).
  { induction n as [|n [j Hj]]; [exists O; change (Q_of_nat 0) with 0; lra |].
    destruct (Hoften j) as (k & Hk%Hmono & Hfalls). exists (S k). specialize (Hstep k).
    rewrite Hfalls in Hstep. rewrite Q_of_nat_S. lra. }
  destruct (archimedes (value O) gap Hgap) as [n Hn], (Hlow n) as [k Hk]. specialize (Hpos k). lra.
Qed.
