(** The value of a terminating term under full rewriting: the largest of its [data] and of the values
    of its reducts. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Base.Polynomials Interpretation.Growth.
From Surely Require Import Rewriting.Estimate Rules.CertainTermination.
From Surely Require Import Rules.DependencyPairs.Termination.

Section Values.
Variables (st : state) (data : nat -> nat -> polynomial).

Definition own_value (value : term -> nat -> Q) (t : term) (j : nat) : Q :=
  match t with Var _ => 0 | Fun f ts => eval (argument_point value ts) (data f j) end.

Record is_value (value : term -> nat -> Q) : Prop := {
  full_value_nonneg : forall t j, 0 <= value t j;
  own_value_le : forall t j, terminates st t -> own_value value t j <= value t j;
  reduct_value_le : forall t u j, terminates st t -> rewrites st t u -> value u j <= value t j;
  value_least : forall t j q, terminates st t -> 0 <= q -> own_value value t j <= q ->
    (forall u, rewrites st t u -> value u j <= q) -> value t j <= q }.

Definition next_value (value : term -> nat -> Q) (t : term) (j : nat) : Q :=
  Qmax (own_value value t j) (maximum (fun u => value u j) (reducts st t)).
Fixpoint value_up_to (n : nat) : term -> nat -> Q :=
  match n with O => fun _ _ => 0 | S m => next_value (value_up_to m) end.

Hypothesis Hwf : wf_system st.

Lemma next_value_ext value value' t j :
  (forall u k, In u (arguments t) \/ rewrites st t u -> value u k == value' u k) ->
  next_value value t j == next_value value' t j.
Proof using Hwf.
  intros H. apply Q.max_compat.
  - destruct t as [| f ts]; [reflexivity |]. apply eval_ext. intros [i k | k] _; [| reflexivity].
    simpl. destruct (nth_error ts i) eqn:E; [eauto using nth_error_In | reflexivity].
  - apply Qle_antisym; apply maximum_mono; intros u Hu%(in_reducts st Hwf); rewrite H by auto; lra.
Qed.

Lemma below_terminates t u :
  terminates st t -> In u (arguments t) \/ rewrites st t u -> terminates st u.
Proof using.
  intros Ht [Hu | Hu]; [| exact (Acc_inv Ht Hu)].
  exact (proj1 (Forall_forall _ _) (terminating_arguments st t Ht) u Hu).
Qed.

Lemma value_settles height : is_height st height -> forall m n t j, terminates st t ->
  (height t < m)%nat -> (height t < n)%nat -> value_up_to m t j == value_up_to n t j.
Proof using Hwf.
  intros Hheight. induction m as [|m IH]; intros [|n] t j Ht Hm Hn; try lia.
  apply next_value_ext. intros u k Hu. pose proof (Hheight t u Ht Hu).
  apply IH; [now apply (below_terminates t) | lia..].
Qed.

Lemma value_exists : exists value, is_value value.
Proof using Hwf.
  destruct (height_exists st Hwf) as [height Hheight].
  set (value t := value_up_to (S (height t)) t). exists value.
  assert (Hfix : forall t j, terminates st t -> value t j == next_value value t j).
  { intros t j Ht. change (value t j) with (next_value (value_up_to (height t)) t j).
    apply next_value_ext. intros u k Hu.
    pose proof (Hheight t u Ht Hu).
    apply (value_settles height Hheight); [now apply (below_terminates t) | lia..]. }
  split.
  - intros t j. apply Q.max_le_iff. right. apply maximum_nonneg.
  - intros t j Ht. rewrite (Hfix t j Ht). apply Q.le_max_l.
  - intros t u j Ht Hu. rewrite (Hfix t j Ht). apply Q.max_le_iff. right.
    now apply (le_maximum (fun u => value u j)), in_reducts.
  - intros t j q Ht Hq Hown Hreducts. rewrite (Hfix t j Ht). apply Q.max_lub; [assumption |].
    apply maximum_le; [assumption |]. intros u Hu%(in_reducts st Hwf). auto.
Qed.

Section Facts.
Variable value : term -> nat -> Q.
Hypothesis Hvalue : is_value value.

Lemma value_point_nonneg ts y : 0 <= argument_point value ts y.
Proof using Hvalue.
  destruct y as [i j |]; simpl; [destruct (nth_error ts i); [apply Hvalue |] |]; apply Qle_refl.
Qed.

Lemma reached_value_le t u j : reaches st t u -> terminates st t -> value u j <= value t j.
Proof using Hvalue.
  induction 1 as [| t u v Hu _ IH]; intros Ht; [apply Qle_refl |].
  eapply Qle_trans; [exact (IH (Acc_inv Ht Hu)) | now apply Hvalue].
Qed.

(** A step below the root raises no argument. *)
Lemma inside_value_le p t u : is_nonneg p = true -> reaches_inside st t u -> arguments_end st t ->
  eval (argument_point value (arguments u)) p <= eval (argument_point value (arguments t)) p.
Proof using Hvalue.
  intros Hp (f & ts & vs & -> & -> & H) Hends. unfold arguments_end in Hends.
  apply eval_mono; [assumption | apply value_point_nonneg |].
  intros [i j |] _; [| apply Qle_refl]. simpl in *. revert i.
  induction H; intros [|i]; simpl; try apply Qle_refl; inversion_clear Hends;
    auto using reached_value_le.
Qed.
End Facts.
End Values.
