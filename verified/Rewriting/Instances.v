(** Instances of ADPs, and lists in which one item is exchanged. *)
From Surely Require Import Prelude.
Local Open Scope nat_scope.

Definition set_nth {A} (l : list A) (i : nat) (new : A) : list A :=
  map_indexed (fun j old => if j =? i then new else old) l.

Lemma nth_error_set_nth {A} (l : list A) i new j :
  nth_error (set_nth l i new) j = option_map (fun old => if j =? i then new else old) (nth_error l j).
Proof. apply nth_error_map_indexed. Qed.

Lemma set_nth_same {A} (l : list A) i old new :
  nth_error l i = Some old -> nth_error (set_nth l i new) i = Some new.
Proof. intros H. now rewrite nth_error_set_nth, H, Nat.eqb_refl. Qed.

Lemma set_nth_other {A} (l : list A) i j new : j <> i -> nth_error (set_nth l i new) j = nth_error l j.
Proof. intros H%Nat.eqb_neq. rewrite nth_error_set_nth, H. now destruct (nth_error l j). Qed.

Lemma in_set_nth {A} (l : list A) i new b : In b (set_nth l i new) -> b = new \/ In b l.
Proof.
  intros [j H]%In_nth_error. rewrite nth_error_set_nth in H.
  destruct (nth_error l j) eqn:E; [| easy]. injection H as <-.
  destruct (j =? i); eauto using nth_error_In.
Qed.

Lemma set_nth_keeps {A} (l : list A) i old new b :
  nth_error l i = Some old -> In b l -> b = old \/ In b (set_nth l i new).
Proof.
  intros Hi [j Hj]%In_nth_error. destruct (Nat.eq_dec j i); [left; congruence | right].
  apply (nth_error_In _ j). now rewrite set_nth_other.
Qed.

Definition with_calls (a : adp) (l : list call) : adp :=
  {| origin := origin a; pattern := pattern a; calls := l; status := status a |}.

Definition call_instance (s : nat -> term) (c : call) : call :=
  {| branch := branch c; callee := subst s (callee c) |}.

Definition adp_instance (a : adp) (s : nat -> term) : adp := {|
  origin := origin a; pattern := subst s (pattern a); calls := map (call_instance s) (calls a);
  status := status a |}.

Lemma in_variables_subst s t x :
  In x (variables (subst s t)) <-> exists y, In y (variables t) /\ In x (variables (s y)).
Proof.
  rewrite in_variables. split.
  - intros [(f & ts & _ & [=]) | (y & Hy & H%in_variables)]%in_subterms_subst. eauto.
  - intros (y & Hy%in_variables & H%in_variables).
    exact (subterms_trans _ _ _ H (subterms_subst s _ _ Hy)).
Qed.

Lemma variables_subst_incl s t u :
  incl (variables t) (variables u) -> incl (variables (subst s t)) (variables (subst s u)).
Proof. intros H x. rewrite !in_variables_subst. intros (y & Hy & Hx). eauto. Qed.

Lemma subst_agree_below s s' l t :
  subst s l = subst s' l -> incl (variables t) (variables l) -> subst s t = subst s' t.
Proof. rewrite !subst_agree. auto. Qed.

Lemma is_call_subst st s t : is_call st t = true -> is_call st (subst s t) = true.
Proof. now destruct t. Qed.

Lemma adp_instance_wf st a s : wf_adp st a -> wf_adp st (adp_instance a s).
Proof.
  intros [Horigin [s' E] Hcall Hvariables Hbranch]. split; simpl; [assumption | | ..];
    try intros ? (c & <- & Hc)%in_map_iff; simpl; auto using is_call_subst, variables_subst_incl.
  rewrite E, subst_subst. eauto.
Qed.
